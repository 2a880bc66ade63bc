using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The induced kick of a station in one passage.</summary>
/// <param name="profile">Has the bins and the homes.</param>
/// <param name="systems">The number of the station's RF systems.</param>
/// <param name="threads">The most threads that may fill it.</param>
internal sealed class KickTable(BeamProfile profile, int systems, int threads = 1)
{
    public BinGrid Grid { get; private set; } = profile.Grid;

    public Home[] Homes { get; } = profile.Homes;

    /// <summary>qV_ind in eV at the centres of the windows' bins, and then of the halo's.</summary>
    public double[] Induced { get; } = new double[profile.Sums];

    /// <summary>
    /// The coarse bins from which particles get their kick where <see cref="Grid"/> does not hold them, if there are any.
    /// </summary>
    public BinGrid? Halo { get; private set; }

    /// <summary>The form in which the CPU's kernels read it. Other engines never ask, and so do not pay for it.</summary>
    public KickCells Cells => field ??= new KickCells(this, systems);

    public BinTeam Team => BinTeam.Of(Grid.Layout, threads);

    /// <summary>qV_ind in eV at any Δt in s.</summary>
    public double InducedAt(double deltaT) => Halo is { } halo && !Grid.Holds(deltaT)
        ? halo.Interpolate(Induced.AsSpan(Grid.Layout.Bins), deltaT)
        : Grid.Interpolate(Induced, deltaT);

    /// <summary>Takes an induced voltage in V, for particles of a charge in e.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(BinGrid grid, double charge, ReadOnlySpan<double> voltage, HaloFields? halo = null)
    {
        Grid = grid;
        Halo = halo?.Grid;
        Team.Scale(voltage, charge, Induced);
        if (halo is not null)
        {
            BinTeam.Of(halo.Grid.Layout, threads).Scale(halo.Induced, charge, Induced.AsSpan(voltage.Length));
        }
    }
}
