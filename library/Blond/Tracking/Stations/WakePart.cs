using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The wakes of a station's impedances. Every station has this part, as its first.</summary>
/// <remarks>
/// Matching has given the solvers their first history. That history lies on the station's bins,
/// so <see cref="CollectiveStation"/> stores it together with them.
/// </remarks>
internal class WakePart(StationSolvers solvers, PartSite site, Beam beam) : IStationPart
{
    private readonly StationWakes wakes = solvers.Wakes;
    private readonly IImpedance[] sources = [.. site.Cycle.Ring.Stations[site.Station].Impedances];
    private double[] powers = [];

    // For the MuSiC solver, one entry for each macroparticle.
    private double[] times = [];
    private double[] charges = [];
    private double[] kicks = [];

    public StationWakes Wakes => wakes;

    /// <summary>Null if no source reaches the strays.</summary>
    public HaloWakes? Halo => solvers.Halo;

    protected PartSite Site => site;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        Solve(passage, charge, fields.Induced);
        Halo?.Evaluate(passage, fields.Halo!, fields.Induced);
        if (wakes.Music is not null)
        {
            wakes.AddUnbinned(passage, charge, fields.Unbinned);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Commit(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        CommitSolvers(passage, charge);
        Halo?.Commit();
        if (wakes.Music is { } music)
        {
            KickEachParticle(music, passage.SincePrevious);
        }
    }

    public virtual void Keep(StateArchive archive)
    {
    }

    /// <summary>Carries the histories over to other bins.</summary>
    public void Follow(BinChange change, BinChange? ofHalo)
    {
        wakes.Model.Follow(change);
        wakes.Follow(change);
        Halo?.Follow(ofHalo!.Value);
    }

    /// <summary>The voltage in V if a beam had always passed like this. The history is not used, and stays as it is.</summary>
    public double[] SteadyVoltage(in Passage passage, ReadOnlySpan<double> charge) =>
        new StationWakes(wakes.Model).StartSteady(passage, charge);

    /// <summary>The power in W that each source takes from the beam in a passage. Valid until the next call.</summary>
    public double[] Powers(in PassageLook look)
    {
        var (passage, charge, _, halo) = look;
        Array.Resize(ref powers, sources.Length);
        Array.Clear(powers);
        wakes.AddEnergyGains(passage, charge, new Witness(charge, sources, powers));
        Halo?.AddEnergyGains(passage, halo!, sources, powers);
        Spans.Scale(powers, -1 / passage.Ring.RevolutionPeriod, 0, powers);
        return powers;
    }

    protected virtual void Solve(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage) =>
        wakes.Solve(passage, charge, voltage);

    protected virtual void CommitSolvers(in Passage passage, ReadOnlySpan<double> charge) => wakes.Commit();

    private void KickEachParticle(MusicSolver music, double sincePrevious)
    {
        var count = checked((int)beam.Count);
        Array.Resize(ref times, count);
        Array.Resize(ref charges, count);
        Array.Resize(ref kicks, count);
        var chargeNumber = site.Cycle.Ring.Species.Charge;

        var start = 0;
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            // The energies are not needed, and the kicks replace them.
            var length = (int)beam.Bunches[bunch].Macroparticles;
            beam.Engine.Read(bunch, 0, times.AsSpan(start, length), kicks.AsSpan(start, length));
            charges.AsSpan(start, length).Fill(beam.WeightOf(bunch) * chargeNumber * Constants.ElementaryCharge);
            start += length;
        }

        music.Pass(times, charges, sincePrevious, kicks);
        for (var particle = 0; particle < count; particle++)
        {
            kicks[particle] *= chargeNumber;
        }

        start = 0;
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            var length = (int)beam.Bunches[bunch].Macroparticles;
            beam.Engine.AddEnergy(bunch, kicks.AsSpan(start, length));
            start += length;
        }
    }
}
