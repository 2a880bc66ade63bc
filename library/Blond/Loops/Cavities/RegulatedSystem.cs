namespace Blond;

/// <summary>A cavity controller as it runs: from the charge in the bins to the difference between the real voltage and the ideal one. A turn allocates nothing.</summary>
internal sealed class RegulatedSystem
{
    /// <summary>A turn of fewer cells is too short to be worth a thread for each group.</summary>
    private const int FewestCellsToShare = 128;

    private readonly CellMap map;
    private readonly int threads;
    private readonly int threadsForGroups;
    private readonly Complex[] pattern, errors;
    private Complex[] envelope = [], shifts = [];
    private (double Modulus, Complex Direction) solvedFor;
    private double angularFrequency, slip;

    // For the strays: the cells of the halo's bins, the current of the whole beam, and its charge and envelope on those bins.
    private CellMap? haloMap;
    private Complex[] wholeCurrent = [];
    private double[] haloCharge = [];
    private Complex[] haloEnvelope = [];

    /// <summary>Starts in the steady state without beam.</summary>
    /// <param name="system">The RF system, which has a controller.</param>
    /// <param name="carrier">The first turn.</param>
    /// <param name="origin">The carrier's phase at the start of cell 0, in rad.</param>
    /// <param name="number">Its number among the ring's controlled systems.</param>
    /// <param name="threads">The most threads that may share its groups and its bins. Their number changes no result.</param>
    public RegulatedSystem(RfSystem system, Carrier carrier, double origin, int number = 0, int threads = 1)
    {
        this.threads = threads;
        var (controller, cells) = (system.Controller!, system.Harmonic / system.Controller!.BucketsPerSample);
        (System, Number, map, errors) = (system, number, new(cells, controller.BucketsPerSample, origin, threads), new Complex[cells + 1]);
        pattern = [.. Enumerable.Range(0, cells).Select(cell => Factor(controller.Pattern, (double)cell / cells))];
        Groups = [.. controller.Groups.Select((_, group) => new RegulatedGroup(system, group, carrier, Invariant($"group {group} of cavity controller {number} (h = {system.Harmonic})")))];
        var sharesGroups = cells >= FewestCellsToShare && Groups.All(group => group.HasOnlyOwnLoops);
        threadsForGroups = sharesGroups ? Math.Min(threads, Groups.Length) : 1;
        StartSteady(carrier);
    }

    public RfSystem System { get; }

    public int Number { get; }

    public RegulatedGroup[] Groups { get; }

    /// <summary>I_b in A in each cell of the latest turn.</summary>
    public Complex[] BeamCurrent => map.BeamCurrent;

    /// <summary>The direction of the set point in the latest turn.</summary>
    public Complex Direction { get; private set; }

    /// <summary>The system's voltage minus its set point in V, on the bins that were solved last.</summary>
    public ReadOnlySpan<Complex> Envelope => envelope;

    /// <summary>Δt in s at the start of a cell of the latest turn.</summary>
    public double CellStart(int cell) => map.Start(cell, angularFrequency, slip);

    /// <summary>Forgets the past, and takes the steady state without beam.</summary>
    public void StartSteady(in Carrier carrier)
    {
        (angularFrequency, slip, Direction) = (carrier.AngularFrequency, carrier.Slip, carrier.Direction);
        BeamCurrent.AsSpan().Clear();
        foreach (var group in Groups)
        {
            group.StartSteady(carrier, pattern);
        }
    }

    /// <summary>Runs one turn with the charges in C, and adds the real voltage minus the ideal one, in V, at the bins.</summary>
    public void Pass(in Carrier carrier, BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo = null)
    {
        (angularFrequency, slip, Direction) = (carrier.AngularFrequency, carrier.Slip, carrier.Direction);
        map.Measure(carrier, grid, charge);
        var current = halo is null ? BeamCurrent : CurrentWithStrays(carrier, halo);
        RunGroups(carrier, current);
        Array.Fill(errors, -carrier.SetPoint);
        var lossFactor = 0.0;
        foreach (var group in Groups)
        {
            var count = (double)group.Description.Count;
            var voltages = group.Voltages;
            lossFactor += count * group.Model.LossFactor;
            for (var j = 0; j < errors.Length; j++)
            {
                errors[j] += count * voltages[j];
            }
        }

        (envelope, solvedFor) = (envelope.Length == charge.Length ? envelope : new Complex[charge.Length], (Math.Abs(carrier.Voltage), Direction));
        map.Spread(errors, lossFactor, charge, envelope, voltage);
        if (halo is not null)
        {
            current.CopyTo(BeamCurrent, 0);
            SpreadOnHalo(carrier, halo, lossFactor);
        }
    }

    /// <summary>On the bins that were solved last, exp(i·angle) for the angle by which the real voltage leads the ideal one.</summary>
    public ReadOnlySpan<Complex> PhaseShifts()
    {
        shifts = shifts.Length == envelope.Length ? shifts : new Complex[envelope.Length];
        TeamPlace.Share(BinTeam.MembersFor(shifts.Length, threads), this, static (system, place) => system.FindShifts(place));
        return shifts;
    }

    public void Keep(StateStream state)
    {
        (angularFrequency, slip, Direction) = (state.Kept(angularFrequency), state.Kept(slip), state.Kept(Direction));
        map.Keep(state);
        if (haloMap?.Origin != map.Origin)
        {
            haloMap = null;
        }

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

        TeamPlace.Share(threadsForGroups, (Groups, pattern, current), static (job, place) =>
        {
            var (from, to) = place.RunOf(job.Groups.Length);
            foreach (var group in job.Groups.AsSpan(from..to))
            {
                group.RunCells(job.pattern, job.current);
            }
        });

        foreach (var group in Groups)
        {
            group.EndTurn();
        }
    }

    private void FindShifts(TeamPlace place)
    {
        var back = Complex.Conjugate(solvedFor.Direction);
        var (from, to) = place.RunOf(shifts.Length, BinShare.Granule);
        for (var i = from; i < to; i++)
        {
            var real = envelope[i] * back + solvedFor.Modulus;
            var square = real.Square();
            shifts[i] = square > 0 ? real * (1 / Math.Sqrt(square)) : Complex.One;
        }
    }

    /// <summary>I_b in A in each cell: that of the windows, which has just been measured, and that of the strays.</summary>
    private Complex[] CurrentWithStrays(in Carrier carrier, HaloFields halo)
    {
        haloMap ??= map.Twin();
        haloMap.Measure(carrier, halo.Grid, halo.Strays);
        Array.Resize(ref wholeCurrent, BeamCurrent.Length);
        for (var cell = 0; cell < wholeCurrent.Length; cell++)
        {
            wholeCurrent[cell] = BeamCurrent[cell] + haloMap.BeamCurrent[cell];
        }

        return wholeCurrent;
    }

    /// <summary>Gives the strays the voltage of this turn, with the steps that the whole beam makes in it.</summary>
    private void SpreadOnHalo(in Carrier carrier, HaloFields halo, double lossFactor)
    {
        Array.Resize(ref haloCharge, halo.Strays.Length);
        Array.Resize(ref haloEnvelope, halo.Strays.Length);
        for (var bin = 0; bin < haloCharge.Length; bin++)
        {
            haloCharge[bin] = halo.Cores[bin] + halo.Strays[bin];
        }

        haloMap!.Measure(carrier, halo.Grid, haloCharge);
        haloMap.Spread(errors, lossFactor, haloCharge, haloEnvelope, halo.Induced);
    }

    private static Complex Factor(Func<double, Complex>? pattern, double place) => (pattern?.Invoke(place) ?? 1) is var factor && Complex.IsFinite(factor) ? factor
        : throw new InputException($"The Pattern of a cavity controller is not a finite number at {Format.Plain(place)} of the turn. Check its function.");
}
