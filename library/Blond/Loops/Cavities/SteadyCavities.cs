namespace Blond;

/// <summary>A cavity controller in the state that it settles into under a beam which is the same in every turn.</summary>
/// <remarks>
/// Without the power limit and the tuner it is linear, so each harmonic of the beam current is answered by itself.
/// The cells, and their coupling to the bins, are those of tracking. So this state is a fixed point of a tracked turn.
/// </remarks>
internal sealed class SteadyCavities
{
    /// <summary>A system whose phase moves against the beam by more than this in a turn, in rad, has no steady state.</summary>
    private const double MostSlip = 1e-6;

    private readonly ClosedLoop loop;
    private readonly CellCoupling coupling;
    private readonly ChirpTransform transform;

    /// <summary>How many equal bunches the one that is given stands for, within the cells that repeat.</summary>
    private readonly int copies;

    /// <summary>For each group, its response at each harmonic of the cells that repeat.</summary>
    private readonly LineResponse[][] lines;

    /// <summary>The harmonics of the factor on the set point.</summary>
    private readonly Complex[] pattern;

    // For each harmonic, of all cavities together: the impedance in Ω, and the voltage minus the ideal one without beam, in V.
    private readonly Complex[] impedances;
    private readonly Complex[] idleErrors;

    private SteadyCavities(ClosedLoop loop, double origin, int bunchesPerTurn)
    {
        this.loop = loop;
        var controller = System.Controller;
        var cellsOfTurn = loop.Responses[0].Grid.Cells;
        var repeats = (int)MathNet.Numerics.Euclid.GreatestCommonDivisor(cellsOfTurn, bunchesPerTurn);
        var cells = cellsOfTurn / repeats;
        copies = bunchesPerTurn / repeats;
        var shares = controller.IgnoresArrivalTimes ? null : new SharedCharges(cells, repeats: repeats > 1);
        coupling = new CellCoupling(new CellMap(cells, controller.BucketsPerSample, origin), shares);
        transform = new ChirpTransform(cells, frequencies: cells);

        // In an even fill, each bunch gets the mean of the pattern over all.
        pattern = new Complex[cells];
        foreach (var (cell, factor) in controller.PatternOn(cellsOfTurn).Index())
        {
            pattern[cell % cells] += factor / repeats;
        }

        pattern = HarmonicsOf(pattern);
        double AngleOf(int harmonic) => Math.Tau * (2 * harmonic > cells ? harmonic - cells : harmonic) / cells;
        lines = [.. loop.Responses.Select(response => Enumerable.Range(0, cells).Select(k => response.At(AngleOf(k))).ToArray())];

        impedances = new Complex[cells];
        idleErrors = new Complex[cells];
        idleErrors[0] = -System.Carrier.SetPoint;
        for (var group = 0; group < lines.Length; group++)
        {
            var count = controller.Groups[group].Count;
            var withoutBeam = AnswersOf(group, new Complex[cells]);
            for (var k = 0; k < cells; k++)
            {
                impedances[k] += count * lines[group][k].Impedance;
                idleErrors[k] += count * withoutBeam[k].Voltage;
            }
        }
    }

    public ControlledSystem System => loop.System;

    /// <summary>The controllers of a ring whose steady state is known, and a warning for each of the others.</summary>
    /// <param name="turn">The ring.</param>
    /// <param name="bunchesPerTurn">Above 1, the beam that is given is one of so many equal bunches, evenly spaced.</param>
    public static (SteadyCavities[] Known, Warning[] Warnings) AllOf(FrozenTurn turn, int bunchesPerTurn = 1)
    {
        List<SteadyCavities> known = [];
        List<Warning> warnings = [];
        foreach (var loop in ClosedLoop.AllOf(turn))
        {
            // Like its ideal voltage, the field of a system that slips against the beam has no part in the buckets.
            var system = loop.System;
            if (Math.Abs(system.Carrier.AngularFrequency * turn.BeamPeriod - Math.Tau * system.System.Harmonic) > MostSlip)
            {
                continue;
            }

            var steady = loop.UnknownLoop is null ? new SteadyCavities(loop, system.OriginOfCells(turn), bunchesPerTurn) : null;
            if (steady is not null && steady.impedances.All(Complex.IsFinite))
            {
                known.Add(steady);
                continue;
            }

            var cause = loop.UnknownLoop is { } own
                ? $"its {own.GetType().Name} is a loop of your own, whose response is not known"
                : "its loops are at the edge of instability, and so have no steady state";
            var message = $"The bunches are matched to the ideal voltage of {system.Name}, and meet its cavities unloaded: {cause}. " +
                "Give the controller SettlingTurns, and let the beam settle before you measure.";
            warnings.Add(new Warning(WarningCode.CavityNotMatched, message));
        }

        return ([.. known], [.. warnings]);
    }

    /// <summary>Adds the real voltage minus the ideal one, in V, for these charges in C and the strays of any halo.</summary>
    public void AddVoltage(BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo)
    {
        if (copies == 1)
        {
            AddVoltageOfAll(grid, charge, voltage, halo);
            return;
        }

        var spacing = (long)Math.Round(impedances.Length * loop.Responses[0].Grid.Period / (copies * grid.Width));
        var windows = Enumerable.Range(0, copies).SelectMany(
            copy => grid.Layout.Windows.Select(window => (window.Start + copy * spacing, window.End + copy * spacing)));
        var allCharges = new double[copies * charge.Length];
        for (var copy = 0; copy < copies; copy++)
        {
            charge.CopyTo(allCharges.AsSpan(copy * charge.Length));
        }

        var allVoltages = new double[allCharges.Length];
        AddVoltageOfAll(grid with { Layout = new BinLayout(windows) }, allCharges, allVoltages, halo);
        Spans.Add(allVoltages.AsSpan(0, charge.Length), voltage);
    }

    /// <summary>The signals of one cavity of each group, under the beam of the latest <see cref="AddVoltage"/>.</summary>
    public SteadySignals[] Signals()
    {
        Complex[] beam = [.. coupling.TimedCurrent];
        var beamHarmonics = HarmonicsOf(beam);
        var factors = SignalOf(pattern);
        SteadySignals SignalsOf(int group)
        {
            Complex[] felt = [.. beamHarmonics];
            felt[0] += CurrentOfMoment(group);
            var answers = AnswersOf(group, felt);
            var voltages = SignalOf(answers.Select(answer => answer.Voltage));
            var setPoint = SetPointOf(group);
            return new SteadySignals(
                Errors: [.. voltages.Select((voltage, cell) => factors[cell] * setPoint - voltage)],
                voltages,
                Currents: SignalOf(answers.Select(answer => answer.Current)),
                beam,
                BeamInCells: [.. coupling.Map.BeamCurrent],
                ErrorIntegral: answers[0].ErrorSum * loop.Responses[group].Grid.Period);
        }

        return [.. Enumerable.Range(0, lines.Length).Select(SignalsOf)];
    }

    /// <summary>A warning for each group that lacks the power for the beam of the latest <see cref="AddVoltage"/>.</summary>
    public IEnumerable<Warning> PowerWarnings()
    {
        var groups = System.Controller.Groups;
        var signals = groups.Any(group => group.PowerLimit is not null) ? Signals() : [];
        for (var group = 0; group < signals.Length; group++)
        {
            var needed = signals[group].Currents.Max(groups[group].Cavity.ForwardPower);
            if (groups[group].PowerLimit is { } limit && needed > limit)
            {
                var message = $"The matched beam needs {Format.Quantity(needed, "W", 4)} per cavity from " +
                    $"{ControlledSystem.NameOf(System.System, System.Number, group)}, whose limit is {Format.Quantity(limit, "W", 4)}. " +
                    "Matching leaves the limit out, so this beam is not stationary. " +
                    "Change the detuning or the loaded Q, or lower the voltage.";
                yield return new Warning(WarningCode.CavityPowerLimit, message);
            }
        }
    }

    /// <summary>The amplitude of each harmonic: the signal in cell j is Σ_k amplitude_k exp(2πi jk/N).</summary>
    private Complex[] HarmonicsOf(Complex[] signal)
    {
        var harmonics = Array.ConvertAll(signal, value => value / signal.Length);
        transform.Forward(harmonics);
        return harmonics;
    }

    private Complex[] SignalOf(IEnumerable<Complex> harmonics)
    {
        Complex[] signal = [.. harmonics];
        transform.Forward(signal);

        // The forward transform gives the signal at −j.
        signal.AsSpan(1).Reverse();
        return signal;
    }

    private void AddVoltageOfAll(BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo)
    {
        var beam = HarmonicsOf(coupling.Measure(System.Carrier, grid, charge, halo));
        var errors = SignalOf(beam.Select((current, k) => idleErrors[k] - impedances[k] * current));
        var wake = default(WakeStart);
        for (var group = 0; group < lines.Length; group++)
        {
            var count = System.Controller.Groups[group].Count;
            wake = wake.Plus(count, loop.Responses[group].Model);
            errors[0] -= count * lines[group][0].Impedance * CurrentOfMoment(group);
        }

        coupling.Spread(System.Carrier, [.. errors, errors[0]], wake, charge, voltage, halo);
    }

    /// <summary>In A. It is 0 unless the turn has a single cell.</summary>
    private Complex CurrentOfMoment(int group) => loop.Responses[group].Model.CurrentPerMoment * coupling.UnsharedMoment;

    /// <summary>Of one cavity of a group, in V, without the pattern.</summary>
    private Complex SetPointOf(int group) => System.Controller.ShareOfOne(group) * System.Carrier.SetPoint;

    /// <summary>The answer of a group at each harmonic, to those of the beam current in A.</summary>
    private (Complex Voltage, Complex Current, Complex ErrorSum)[] AnswersOf(int group, Complex[] beam)
    {
        var response = loop.Responses[group];
        var setPoint = SetPointOf(group);
        var drive = response.Transmitter * setPoint / response.Model.GeneratorImpedance(0);
        return [.. lines[group].Select((line, k) => line.Answer(pattern[k] * setPoint, pattern[k] * drive, beam[k]))];
    }
}
