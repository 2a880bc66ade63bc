namespace Blond;

/// <summary>What can be said of a station's cavity controllers before tracking.</summary>
internal static class CavityChecks
{
    public const int FewestBinsPerPeriod = 16;

    /// <summary>An impedance is the same cavity if it has a peak this near to the RF, relatively, and of this share of one cavity's height.</summary>
    private const double Near = 0.005, Height = 0.1;

    public static void Run(IEnumerable<RegulatedSystem> controllers, BinGrid grid, Ring ring, RingState state, WarningLog warnings)
    {
        foreach (var run in controllers)
        {
            var name = Invariant($"cavity controller {run.Number} (h = {run.System.Harmonic})");
            var found = run.Groups.SelectMany(group => OffBand(group) is { } off ? [(off, group.Name)] : Stability(group))
                .Concat(new[] { Bins(run, name, grid), CountedTwice(run, name, ring, state) }.OfType<Warning>().Select(warning => (Warning: warning, Subject: name)));
            foreach (var (warning, subject) in found)
            {
                warnings.Add(warning, subject);
            }
        }
    }

    /// <summary>At three quarters of the way to the first zero of its response, a structure needs eleven times the power.</summary>
    private static Warning? OffBand(RegulatedGroup group) => group.Description.Cavity is TravellingWaveMode mode && Math.Abs(group.Detuning) * mode.FillingTime > 0.75 * Math.Tau ? new(
        "cavity-off-band",
        $"The cavities of {group.Name} have their centre at {Format.Quantity(mode.Frequency, "Hz")} and give no voltage {Format.Quantity(1 / mode.FillingTime, "Hz", 3)} from that, " +
        $"but the RF runs at {Format.Quantity(group.Grid.CarrierFrequency, "Hz")}. The power will be huge, and the feedback may be unstable. Check the cavity's frequency and the harmonic.") : null;

    private static IEnumerable<(Warning Warning, string Subject)> Stability(RegulatedGroup group)
    {
        // A switch that follows a program or a knob may close at any time. A user's loop may well steady ours, so nothing is said of a group that has one.
        CavityLoop[] loops = [.. group.Description.Loops.Where(loop => loop.Closed != 0)];
        if (loops.All(loop => loop.Response(group.Grid) is not null)
            && !new CavityResponse(group.Grid, [.. loops.Where(loop => loop is not Feedforward)], group.Description.TransmitterGain).IsStable)
        {
            yield return (new("cavity-loop-unstable", $"The feedback of {group.Name} is unstable, so any error will grow. {string.Join(" ", loops.Select(loop => Advice(loop, group.Grid)).OfType<string>())}"), group.Name);
        }

        var turn = group.Grid.Cells * group.Grid.Period;
        if (loops.OfType<Tuner>().FirstOrDefault(tuner => tuner.TimeConstant <= turn / 2) is { } hasty)
        {
            yield return (
                new("cavity-loop-unstable", $"The tuner of {group.Name} is unstable: its time constant of {Format.Quantity(hasty.TimeConstant, "s")} is below half the turn of {Format.Quantity(turn, "s", 4)}. Give ten turns or more."),
                $"tuner of {group.Name}");
        }
    }

    private static string? Advice(CavityLoop loop, CavityGrid grid) => loop switch
    {
        CombFeedback comb => $"Its CombFeedback has a gain of {Format.Plain(comb.Gain)}; keep that from 0 to below (1 + a)/(1 − a) = {Format.Plain((1 + comb.Memory) / (1 - comb.Memory), digits: 3)}.",
        DirectFeedback direct => $"Its DirectFeedback has an analog gain of {Format.Quantity(direct.GainOn(grid), "A/V", 3)}; keep that from 0 to below " +
            $"{Format.Quantity(Math.PI * (direct with { AnalogGain = null }).GainOn(grid), "A/V", 3)}, and check the digital gain and phase" +
            (direct.OneTurn is null ? "." : ", and the gain and delay of the one-turn feedback."),
        _ => null,
    };

    private static Warning? Bins(RegulatedSystem run, string name, BinGrid grid)
    {
        var perPeriod = 1 / (run.Groups[0].Grid.CarrierFrequency * grid.Width);
        return perPeriod > 0.999 * FewestBinsPerPeriod ? null : new(
            "cavity-bins-coarse",
            $"The grid has {Format.Plain(perPeriod, digits: 3)} bins in an RF period of {name}, so the beam loading comes out about " +
            $"{Format.Percent(1 - Math.Pow(double.SinPi(1 / perPeriod) * perPeriod / Math.PI, 4))} low. " +
            Invariant($"Give at least {FewestBinsPerPeriod}, or leave the grid to the library."));
    }

    private static Warning? CountedTwice(RegulatedSystem run, string name, Ring ring, RingState state)
    {
        var carrier = run.Groups[0].Grid.CarrierFrequency;
        var least = Height * run.Groups.Min(group => group.Description.Cavity.BeamResistance);
        foreach (var (k, station) in ring.Stations.Index())
        {
            foreach (var (i, source) in station.Impedances.Select(source => IVarying.Frozen(source, state)).Index())
            {
                double Resistance(double frequency) => source.Impedance(frequency, state).Real;
                var (peak, height) = run.Groups.Select(group => carrier + group.Detuning / Math.Tau).Append(carrier).Append(GridChoice.ModeFrequency(source) ?? carrier)
                    .Where(frequency => Math.Abs(frequency / carrier - 1) < Near).Select(frequency => (frequency, Resistance(frequency))).MaxBy(point => point.Item2);

                // A broad-band model may be as high there, but is not a cavity.
                if (height >= least && Math.Max(Resistance(0.9 * peak), Resistance(1.1 * peak)) < height / 4)
                {
                    return new("cavity-counted-twice", Invariant($"Impedances[{i}] of station {k} ({source.GetType().Name}) has a peak of {Format.Quantity(height, "Ω", 3)} at ") +
                        $"{Format.Quantity(peak, "Hz")}, where {name} already holds the impedance of its cavities. If it is the same mode it acts twice, and once without feedback: take it out.");
                }
            }
        }

        return null;
    }
}
