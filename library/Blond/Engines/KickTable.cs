using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The whole kick of a station with impedance, as a cubic in each cell. A cell runs from one bin centre to the next.</summary>
/// <remarks>
/// The cubic holds the RF of all systems, so its cost does not grow with their number, and the induced kick in its first two terms.
/// The first two cells are all zeros, for particles outside; a window of N bins then has N + 1 cells, since the kick reaches one bin beyond each end.
/// </remarks>
internal sealed unsafe class KickTable
{
    /// <summary>The largest error of the RF in the table, as a share of the sum of the amplitudes.</summary>
    public const double Tolerance = 1e-6;

    private const int ExactEvery = 64, ZeroCells = 2;

    private readonly AlignedBuffer<Vector256<double>> cells, rfCells;
    private readonly RfTerm[] rf;
    private double energyStep;

    public KickTable(BeamProfile profile, int systems)
    {
        var layout = profile.Grid.Layout;
        (Homes, Induced, rf) = (profile.Homes, new double[profile.Sums], new RfTerm[systems]);
        CellCount = ZeroCells + layout.Bins + layout.Windows.Length;
        (cells, rfCells) = (new(CellCount), new(CellCount));
    }

    public BinGrid Grid { get; private set; }

    public Home[] Homes { get; }

    /// <summary>qV_ind in eV at the centres of the windows' bins, and then of the halo's.</summary>
    public double[] Induced { get; }

    /// <summary>
    /// The coarse bins from which particles get their kick where <see cref="Grid"/> does not hold them, if there are any.
    /// </summary>
    public BinGrid? Halo { get; private set; }

    /// <summary>Whether the cells hold the RF and the energy step too. They do not when the bins are too coarse for <see cref="Tolerance"/>.</summary>
    public bool HoldsRf { get; private set; }

    public int CellCount { get; }

    /// <summary>Four coefficients for each cell, of the powers of the distance from its middle in bins.</summary>
    public double* Cells => (double*)cells.Pointer;

    /// <summary>The index of the cell that ends at the centre of a home's first bin.</summary>
    public int FirstCell(Home home) => FirstCell(home.Window) + (int)(home.Start - Grid.Layout.Windows[home.Window].Start);

    /// <summary>qV_ind in eV at any Δt in s.</summary>
    public double InducedAt(double deltaT) => Halo is { } halo && !Grid.Holds(deltaT)
        ? halo.Interpolate(Induced.AsSpan(Grid.Layout.Bins), deltaT)
        : Grid.Interpolate(Induced, deltaT);

    /// <summary>Makes the cells from a pass's RF and an induced voltage in V.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(BinGrid grid, Pass pass, double charge, ReadOnlySpan<double> voltage, HaloFields? halo = null)
    {
        Halo = halo?.Grid;
        Spans.Scale(halo?.Induced, charge, 0, Induced.AsSpan(voltage.Length));
        if (grid != Grid || pass.EnergyStep != energyStep || !MemoryMarshal.AsBytes<RfTerm>(pass.Rf).SequenceEqual(MemoryMarshal.AsBytes<RfTerm>(rf)))
        {
            (Grid, energyStep) = (grid, pass.EnergyStep);
            pass.Rf.CopyTo(rf, 0);
            FillRf();
        }

        Spans.Scale(voltage, charge, 0, Induced);
        var (windows, wraps) = (grid.Layout.Windows, grid.Layout.Closed);
        for (var w = 0; w < windows.Length; w++)
        {
            var (before, beyond) = (wraps && w == 0 ? Induced[voltage.Length - 1] : 0, wraps && w == windows.Length - 1 ? Induced[0] : 0);
            AddInduced(rfCells.Pointer + FirstCell(w), Induced.AsSpan(windows[w].Offset, windows[w].Bins), before, beyond, cells.Pointer + FirstCell(w));
        }

        GC.KeepAlive(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddInduced(Vector256<double>* source, ReadOnlySpan<double> kicks, double before, double beyond, Vector256<double>* target)
    {
        // The mean of a cell's two ends, and their difference.
        Vector256<double> early = Vector256.Create(0.5, -1, 0, 0), late = Vector256.Create(0.5, 1, 0, 0), carried = early * before;
        foreach (var kick in kicks)
        {
            *target++ = *source++ + (carried + late * kick);
            carried = early * kick;
        }

        *target = *source + (carried + late * beyond);
    }

    private int FirstCell(int window) => ZeroCells + Grid.Layout.Windows[window].Offset + window;

    private void FillRf()
    {
        var (error, total) = (0.0, 0.0);
        foreach (var term in rf)
        {
            var square = term.AngularFrequency * Grid.Width * term.AngularFrequency * Grid.Width;
            (error, total) = (error + Math.Abs(term.Amplitude) * square * square / 3072, total + Math.Abs(term.Amplitude));
        }

        HoldsRf = error <= Tolerance * total;
        rfCells.Span[ZeroCells..].Fill(Vector256.CreateScalar(HoldsRf ? -energyStep : 0));
        for (var i = 0; HoldsRf && i < rf.Length; i++)
        {
            if (rf[i].Amplitude != 0)
            {
                AddRf(rf[i]);
            }
        }
    }

    /// <summary>The Taylor series about the middle of each cell, with its fourth and fifth powers folded in by Chebyshev's polynomials.</summary>
    private void AddRf(RfTerm term)
    {
        var h = term.AngularFrequency * Grid.Width;
        var (h2, h4) = (h * h, h * h * h * h);
        var weights = term.Amplitude * Vector256.Create(1 - h4 / 3072, h * (1 - h4 / 6144), h4 / 96 - h2 / 2, h * (h4 / 384 - h2 / 6));
        var (stepSin, stepCos) = Math.SinCos(h);
        var windows = Grid.Layout.Windows;
        for (var w = 0; w < windows.Length; w++)
        {
            var target = rfCells.Span.Slice(FirstCell(w), windows[w].Bins + 1);
            var (sin, cos) = (0.0, 0.0);
            for (var i = 0; i < target.Length; i++)
            {
                (sin, cos) = i % ExactEvery == 0
                    ? Math.SinCos(term.AngularFrequency * (Grid.Origin + (windows[w].Start + i) * Grid.Width) + term.Phase)
                    : (sin * stepCos + cos * stepSin, cos * stepCos - sin * stepSin);
                target[i] += weights * Vector256.Create(Vector128.Create(sin, cos));
            }
        }
    }
}
