namespace Blond;

/// <summary>A cavity controller as it runs: from the charge in the bins to the difference between the real voltage and the ideal one. A turn allocates nothing.</summary>
internal sealed class RegulatedSystem
{
    /// <summary>A turn of fewer cells is too short to be worth a thread for each group.</summary>
    private const int FewestCellsToShare = 128;

    private readonly CellCoupling coupling;
    private readonly int threads;
    private readonly int threadsForGroups;
    private readonly Complex[] pattern, errors;
    private Complex[] shifts = [];
    private (double Modulus, Complex Direction) solvedFor;
    private double angularFrequency, slip;

    /// <summary>Starts in a steady state.</summary>
    /// <param name="system">The RF system, which has a controller.</param>
    /// <param name="carrier">The first turn.</param>
    /// <param name="origin">The carrier's phase at the start of cell 0, in rad.</param>
    /// <param name="number">Its number among the ring's controlled systems.</param>
    /// <param name="threads">The most threads that may share its groups and its bins. Their number changes no result.</param>
    /// <param name="loaded">The signals of each group with a beam that has always passed; null for the state without beam.</param>
    public RegulatedSystem(
        RfSystem system, Carrier carrier, double origin, int number = 0, int threads = 1, SteadySignals[]? loaded = null)
    {
        var controller = system.Controller!;
        var cells = system.Harmonic / controller.BucketsPerSample;
        this.threads = threads;
        System = system;
        Number = number;
        var shares = controller.IgnoresArrivalTimes ? null : new SharedCharges(cells, repeats: false);
        coupling = new CellCoupling(new CellMap(cells, controller.BucketsPerSample, origin, threads), shares);
        errors = new Complex[cells + 1];
        pattern = controller.PatternOn(cells);
        RegulatedGroup GroupAt(int group) => new(system, group, carrier, ControlledSystem.NameOf(system, number, group));
        Groups = [.. Enumerable.Range(0, controller.Groups.Count).Select(GroupAt)];
        var sharesGroups = cells >= FewestCellsToShare && Groups.All(group => group.HasOnlyOwnLoops);
        threadsForGroups = sharesGroups ? Math.Min(threads, Groups.Length) : 1;
        StartSteady(carrier, loaded);
    }

    public RfSystem System { get; }

    public int Number { get; }

    public RegulatedGroup[] Groups { get; }

    /// <summary>I_b in A in each cell of the latest turn.</summary>
    public Complex[] BeamCurrent => coupling.Map.BeamCurrent;

    /// <summary>The direction of the set point in the latest turn.</summary>
    public Complex Direction { get; private set; }

    /// <summary>The system's voltage minus its set point in V, on the bins that were solved last.</summary>
    public ReadOnlySpan<Complex> Envelope => coupling.Envelope;

    /// <summary>Δt in s at the start of a cell of the latest turn.</summary>
    public double CellStart(int cell) => coupling.Map.Start(cell, angularFrequency, slip);

    /// <summary>Forgets the past, and takes the steady state without beam, or that with the signals given for each group.</summary>
    public void StartSteady(in Carrier carrier, SteadySignals[]? loaded = null)
    {
        (angularFrequency, slip, Direction) = (carrier.AngularFrequency, carrier.Slip, carrier.Direction);
        BeamCurrent.AsSpan().Clear();
        loaded?[0].BeamInCells.CopyTo(BeamCurrent, 0);
        for (var group = 0; group < Groups.Length; group++)
        {
            Groups[group].StartSteady(carrier, pattern, loaded?[group]);
        }
    }

    /// <summary>Runs one turn with the charges in C, and adds the real voltage minus the ideal one, in V, at the bins.</summary>
    public void Pass(in Carrier carrier, BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo = null)
    {
        (angularFrequency, slip, Direction) = (carrier.AngularFrequency, carrier.Slip, carrier.Direction);
        RunGroups(carrier, coupling.Measure(carrier, grid, charge, halo));
        Array.Fill(errors, -carrier.SetPoint);
        var wake = default(WakeStart);
        foreach (var group in Groups)
        {
            var count = (double)group.Description.Count;
            var voltages = group.Voltages;
            wake = wake.Plus(group.Description.Count, group.Model);
            for (var j = 0; j < errors.Length; j++)
            {
                errors[j] += count * voltages[j];
            }
        }

        solvedFor = (Math.Abs(carrier.Voltage), Direction);
        coupling.Spread(carrier, errors, wake, charge, voltage, halo);
    }

    /// <summary>On the bins that were solved last, exp(i·angle) for the angle by which the real voltage leads the ideal one.</summary>
    public ReadOnlySpan<Complex> PhaseShifts()
    {
        Array.Resize(ref shifts, Envelope.Length);
        TeamPlace.Share(BinTeam.MembersFor(shifts.Length, threads), this, static (system, place) => system.FindShifts(place));
        return shifts;
    }

    public void Keep(StateStream state)
    {
        (angularFrequency, slip, Direction) = (state.Kept(angularFrequency), state.Kept(slip), state.Kept(Direction));
        coupling.Keep(state);
        foreach (var group in Groups)
        {
            group.Keep(state);
        }
    }

    private void RunGroups(in Carrier carrier, Complex[] current)
    {
        foreach (var group in Groups)
        {
            group.BeginTurn(carrier);
        }

        TeamPlace.Share(threadsForGroups, (Groups, pattern, current, coupling.UnsharedMoment), static (job, place) =>
        {
            var (from, to) = place.RunOf(job.Groups.Length);
            foreach (var group in job.Groups.AsSpan(from..to))
            {
                group.RunCells(job.pattern, job.current, job.UnsharedMoment);
            }
        });

        foreach (var group in Groups)
        {
            group.EndTurn();
        }
    }

    private void FindShifts(TeamPlace place)
    {
        var envelope = Envelope;
        var back = Complex.Conjugate(solvedFor.Direction);
        var (from, to) = place.RunOf(shifts.Length, BinShare.Granule);
        for (var i = from; i < to; i++)
        {
            var real = envelope[i] * back + solvedFor.Modulus;
            var square = real.Square();
            shifts[i] = square > 0 ? real * (1 / Math.Sqrt(square)) : Complex.One;
        }
    }
}
