namespace Blond;

/// <summary>What can be said of a station's cavity controllers before tracking.</summary>
internal static class CavityChecks
{
    public const int FewestBinsPerPeriod = 16;

    /// <summary>A peak of an impedance may be the controller's own cavity if it is this near to the RF, relatively.</summary>
    private const double MostDistanceFromRf = 0.005;

    /// <summary>Such a peak must also have this share of the height of one cavity.</summary>
    private const double LeastShareOfCavity = 0.1;

    public static void Run(IEnumerable<RegulatedSystem> controllers, BinGrid grid, Ring ring, RingState state, WarningLog warnings)
    {
        foreach (var controller in controllers)
        {
            foreach (var group in controller.Groups)
            {
                JudgeGroup(group, warnings);
            }

            var name = ControlledSystem.NameOf(controller.System, controller.Number);
            JudgeBins(controller, name, grid, warnings);
            JudgeImpedances(controller, name, ring, state, warnings);
        }
    }

    private static void JudgeGroup(RegulatedGroup group, WarningLog warnings)
    {
        // At three quarters of the way to the first zero of its response, a structure needs eleven times the power.
        if (group.Description.Cavity is TravellingWaveMode mode && Math.Abs(group.Detuning) * mode.FillingTime > 0.75 * Math.Tau)
        {
            var message = $"The cavities of {group.Name} have their centre at {Format.Quantity(mode.Frequency, "Hz")} " +
                $"and give no voltage {Format.Quantity(1 / mode.FillingTime, "Hz", 3)} from that, " +
                $"but the RF runs at {Format.Quantity(group.Grid.CarrierFrequency, "Hz")}. " +
                "The power will be huge, and the feedback may be unstable. Check the cavity's frequency and the harmonic.";
            warnings.Add(new Warning(WarningCode.CavityOffBand, message), group.Name);
            return;
        }

        // A switch that follows a program or a knob may close at any time, so only loops that are always open are left out.
        var loops = group.Description.Loops.Where(loop => loop.Closed != 0).ToArray();
        JudgeFeedback(group, loops, warnings);
        JudgeTuners(group, loops, warnings);
    }

    private static void JudgeFeedback(RegulatedGroup group, CavityLoop[] loops, WarningLog warnings)
    {
        // A user's own loop has no known response. It may well steady the built-in ones, so nothing is said of its group.
        if (loops.Any(loop => loop.Response(group.Grid) is null))
        {
            return;
        }

        var feedbacks = loops.Where(loop => loop is not Feedforward);
        var response = new CavityResponse(group.Grid, [.. feedbacks], group.Description.TransmitterGain);
        if (!response.IsStable)
        {
            var advice = loops.Select(loop => Advice(loop, group.Grid)).OfType<string>();
            var message = $"The feedback of {group.Name} is unstable, so any error will grow. {string.Join(" ", advice)}";
            warnings.Add(new Warning(WarningCode.CavityLoopUnstable, message), group.Name);
        }
    }

    private static string? Advice(CavityLoop loop, CavityGrid grid)
    {
        if (loop is CombFeedback comb)
        {
            var limit = (1 + comb.Memory) / (1 - comb.Memory);
            return $"Its CombFeedback has a gain of {Format.Plain(comb.Gain)}; " +
                $"keep that from 0 to below (1 + a)/(1 − a) = {Format.Plain(limit, digits: 3)}.";
        }

        if (loop is PiFeedback pi)
        {
            // Far from the resonance the cavity integrates, with its half bandwidth. Holding a current for a cell delays it by half.
            var halfBandwidth = grid.AngularFrequency / (2 * ((StandingWaveMode)grid.Cavity).LoadedQuality);
            var delay = (pi.Lag(grid) + 0.5) * grid.Period;
            var limit = Math.PI / (2 * halfBandwidth * delay);
            return $"Its PiFeedback has a gain of {Format.Plain(pi.Gain)}; keep that from 0 to well below " +
                $"{Format.Plain(limit, digits: 3)}, or lower the integral rate of {Format.Plain(pi.IntegralRate, "/s")}.";
        }

        if (loop is DirectFeedback direct)
        {
            var withDefaultGain = direct with { AnalogGain = null };
            var limit = Math.PI * withDefaultGain.GainOn(grid);
            var ending = direct.OneTurn is null ? "." : ", and the gain and delay of the one-turn feedback.";
            return $"Its DirectFeedback has an analog gain of {Format.Quantity(direct.GainOn(grid), "A/V", 3)}; " +
                $"keep that from 0 to below {Format.Quantity(limit, "A/V", 3)}, and check the digital gain and phase{ending}";
        }

        return null;
    }

    private static void JudgeTuners(RegulatedGroup group, CavityLoop[] loops, WarningLog warnings)
    {
        var revolutionPeriod = group.Grid.Cells * group.Grid.Period;
        var tooFast = loops.OfType<Tuner>().FirstOrDefault(tuner => tuner.TimeConstant <= revolutionPeriod / 2);
        if (tooFast is not null)
        {
            var timeConstant = Format.Quantity(tooFast.TimeConstant, "s");
            var message = $"The tuner of {group.Name} is unstable: its time constant of {timeConstant} " +
                $"is below half the turn of {Format.Quantity(revolutionPeriod, "s", 4)}. Give ten turns or more.";
            warnings.Add(new Warning(WarningCode.CavityLoopUnstable, message), $"tuner of {group.Name}");
        }
    }

    private static void JudgeBins(RegulatedSystem controller, string name, BinGrid grid, WarningLog warnings)
    {
        var binsPerPeriod = 1 / (controller.Groups[0].Grid.CarrierFrequency * grid.Width);
        if (binsPerPeriod > 0.999 * FewestBinsPerPeriod)
        {
            return;
        }

        var sinc = double.SinPi(1 / binsPerPeriod) * binsPerPeriod / Math.PI;
        var shortfall = 1 - Math.Pow(sinc, 4);
        var message = $"The grid has {Format.Plain(binsPerPeriod, digits: 3)} bins in an RF period of {name}, " +
            $"so the beam loading comes out about {Format.Percent(shortfall)} low. " +
            Invariant($"Give at least {FewestBinsPerPeriod}, or leave the grid to the library.");
        warnings.Add(new Warning(WarningCode.CavityBinsCoarse, message), name);
    }

    /// <summary>Warns of the first impedance in the ring that looks like the controller's own cavities.</summary>
    private static void JudgeImpedances(RegulatedSystem controller, string name, Ring ring, RingState state, WarningLog warnings)
    {
        foreach (var (stationNumber, station) in ring.Stations.Index())
        {
            foreach (var (sourceNumber, impedance) in station.Impedances.Index())
            {
                var source = IVarying.Frozen(impedance, state);
                if (PeakLikeCavity(controller, source, state) is not { } peak)
                {
                    continue;
                }

                var message = Invariant($"Impedances[{sourceNumber}] of station {stationNumber} ({source.GetType().Name}) ") +
                    $"has a peak of {Format.Quantity(peak.Resistance, "Ω", 3)} at {Format.Quantity(peak.Frequency, "Hz")}, " +
                    $"where {name} already holds the impedance of its cavities. " +
                    "If it is the same mode it acts twice, and once without feedback: take it out.";
                warnings.Add(new Warning(WarningCode.CavityCountedTwice, message), name);
                return;
            }
        }
    }

    /// <summary>A high and narrow peak of the source near the controller's RF, in Hz and Ω; null if it has none.</summary>
    private static (double Frequency, double Resistance)? PeakLikeCavity(
        RegulatedSystem controller, IImpedance source, RingState state)
    {
        double ResistanceAt(double frequency) => source.Impedance(frequency, state).Real;

        var carrier = controller.Groups[0].Grid.CarrierFrequency;
        var resonances = controller.Groups.Select(group => carrier + group.Detuning / Math.Tau);
        double[] candidates = [.. resonances, carrier, GridChoice.ModeFrequency(source) ?? carrier];
        var nearRf = candidates.Where(frequency => Math.Abs(frequency / carrier - 1) < MostDistanceFromRf);
        var points = nearRf.Select(frequency => (Frequency: frequency, Resistance: ResistanceAt(frequency)));
        var peak = points.MaxBy(point => point.Resistance);

        var oneCavity = controller.Groups.Min(group => group.Description.Cavity.BeamResistance);
        if (!(peak.Resistance >= LeastShareOfCavity * oneCavity))
        {
            return null;
        }

        // A broad-band model may be as high there, but is not a cavity.
        var beside = Math.Max(ResistanceAt(0.9 * peak.Frequency), ResistanceAt(1.1 * peak.Frequency));
        return beside < peak.Resistance / 4 ? peak : null;
    }
}
