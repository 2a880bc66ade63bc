using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The long-lived wakes of a station on the coarse bins of its halo.</summary>
/// <remarks>
/// The strays feel the voltage of the whole beam from here. The windows have their own voltage from fine bins,
/// and get only that of the strays. So there are two histories: of the windows' charge, and of the strays'.
/// </remarks>
/// <param name="model">The solvers of those wakes on those bins.</param>
internal sealed class HaloWakes(WakeModel model)
{
    private readonly StationWakes ofCores = new(model);
    private readonly StationWakes ofStrays = new(model);
    private double[] voltageOfStrays = [];
    private double[] wholeCharge = [];

    // Until there has been a stray, their solvers have nothing to do.
    private bool hasHadStrays;
    private bool hasSolvedStrays;

    public WakeModel Model => model;

    /// <summary>The solvers of the windows' charge, whose voltage only the strays feel.</summary>
    public StationWakes OfCores => ofCores;

    /// <summary>The solvers of the strays' charge.</summary>
    public StationWakes OfStrays => ofStrays;

    /// <summary>The same solvers without any history.</summary>
    public HaloWakes Fresh() => new(model);

    /// <summary>Writes what the strays feel, and adds what they induce to the voltage in V of the windows. The history stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(in Passage passage, HaloFields halo, Span<double> voltage)
    {
        var coarse = passage with { Grid = halo.Grid };
        ofCores.Solve(coarse, halo.Cores, halo.Induced);
        hasSolvedStrays = hasHadStrays || Spans.Sum(halo.Strays) != 0;
        if (hasSolvedStrays)
        {
            Array.Resize(ref voltageOfStrays, halo.Strays.Length);
            ofStrays.Solve(coarse, halo.Strays, voltageOfStrays);
            halo.AddToWindows(voltageOfStrays, passage.Grid, voltage, passage.Threads);
            Spans.Add(voltageOfStrays, halo.Induced);
        }
    }

    /// <summary>Makes the passage that was evaluated last part of the history.</summary>
    public void Commit()
    {
        ofCores.Commit();
        if (hasSolvedStrays)
        {
            hasHadStrays = true;
            ofStrays.Commit();
        }
    }

    /// <summary>
    /// Replaces the history by that of a beam which has always passed like this, and then does as <see cref="Evaluate"/>.
    /// </summary>
    public void StartSteady(in Passage passage, HaloFields halo, Span<double> voltage)
    {
        var coarse = passage with { Grid = halo.Grid };
        ofCores.StartSteady(coarse, halo.Cores);
        ofStrays.StartSteady(coarse, halo.Strays);
        hasHadStrays = Spans.Sum(halo.Strays) != 0;
        Evaluate(passage, halo, voltage);
    }

    /// <summary>
    /// Adds the energy in J that the strays get from each source, and that the windows get from what the strays have left in it.
    /// </summary>
    public void AddEnergyGains(in Passage passage, HaloFields halo, ReadOnlySpan<IImpedance?> asked, Span<double> gains)
    {
        if (!hasHadStrays && Spans.Sum(halo.Strays) == 0)
        {
            return;
        }

        Array.Resize(ref wholeCharge, halo.Cores.Length);
        halo.Cores.CopyTo(wholeCharge, 0);
        Spans.Add(halo.Strays, wholeCharge);
        var coarse = passage with { Grid = halo.Grid };
        ofStrays.AddEnergyGains(coarse, halo.Strays, new Witness(wholeCharge, asked, gains));
        ofCores.AddEnergyGains(coarse, halo.Cores, new Witness(halo.Strays, asked, gains));
    }

    /// <summary>Carries the histories over to other windows.</summary>
    public void Follow(in BinChange change)
    {
        model.Follow(change);
        ofCores.Follow(change);
        ofStrays.Follow(change);
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref hasHadStrays);
        ofCores.Keep(state);
        ofStrays.Keep(state);
    }
}

/// <summary>The solvers of one station, with their history.</summary>
/// <param name="Index">The number of the station.</param>
/// <param name="Wakes">Those on the bins of the windows.</param>
/// <param name="Halo">Those for the strays, if any source reaches them.</param>
internal readonly record struct StationSolvers(int Index, StationWakes Wakes, HaloWakes? Halo = null);
