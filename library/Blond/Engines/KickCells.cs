using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The whole kick of a station with impedance, as a cubic in each cell. A cell runs from one bin centre to the next.</summary>
/// <remarks>
/// The cubic is that of <see cref="RfCubics"/>, with the induced kick added to its first two terms. The first two cells are all zeros,
/// for particles outside. A window of N bins then has N + 1 cells, since the kick reaches one bin beyond each end.
/// </remarks>
internal sealed unsafe class KickCells
{
    private const int ZeroCells = 2;

    private readonly KickTable table;
    private readonly AlignedBuffer<Vector256<double>> cells;

    // The RF alone, and what it was made for.
    private readonly AlignedBuffer<Vector256<double>> rfCells;
    private readonly RfTerm[] rf;
    private double energyStep;
    private BinGrid grid;
    private bool isRfNew;

    public KickCells(KickTable table, int systems)
    {
        this.table = table;
        rf = new RfTerm[systems];
        Count = ZeroCells + table.Grid.Layout.Bins + table.Grid.Layout.Windows.Length;
        cells = new AlignedBuffer<Vector256<double>>(Count);
        rfCells = new AlignedBuffer<Vector256<double>>(Count);
    }

    /// <summary>Whether the cells hold the RF and the energy step too. They do not when the bins are too coarse for that.</summary>
    public bool HoldsRf { get; private set; }

    public int Count { get; }

    public double* Pointer => (double*)cells.Pointer;

    /// <summary>The index of the cell that ends at the centre of a home's first bin.</summary>
    public int FirstCell(Home home) => FirstCell(home.Window) + (int)(home.Start - grid.Layout.Windows[home.Window].Start);

    /// <summary>Makes the cells from the table's present kick and a pass's RF.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Pass pass)
    {
        var hasSameSystems = MemoryMarshal.AsBytes<RfTerm>(pass.Rf).SequenceEqual(MemoryMarshal.AsBytes<RfTerm>(rf));
        isRfNew = table.Grid != grid || pass.EnergyStep != energyStep || !hasSameSystems;
        if (isRfNew)
        {
            grid = table.Grid;
            energyStep = pass.EnergyStep;
            pass.Rf.CopyTo(rf, 0);
            HoldsRf = RfCubics.Resolve(rf, grid.Width);
        }

        table.Team.Run(this, table.Induced, [], static (cells, share, kicks, _) => cells.Fill(share, kicks));
        GC.KeepAlive(this);
    }

    /// <summary>Writes a cell for each kick, which ends at that kick's bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddInduced(Vector256<double>* source, double before, ReadOnlySpan<double> kicks, Vector256<double>* target)
    {
        // The mean of a cell's two ends, and their difference.
        var early = Vector256.Create(0.5, -1, 0, 0);
        var late = Vector256.Create(0.5, 1, 0, 0);
        var carried = early * before;
        foreach (var kick in kicks)
        {
            *target++ = *source++ + (carried + late * kick);
            carried = early * kick;
        }
    }

    private int FirstCell(int window) => ZeroCells + grid.Layout.Windows[window].Offset + window;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(BinShare share, ReadOnlySpan<double> allKicks)
    {
        var layout = share.Layout;
        foreach (var part in share)
        {
            var first = FirstCell(part.Index) + part.From;
            var count = part.To - part.From;
            if (isRfNew)
            {
                FillRf(part.Window.Start + part.From, rfCells.Span.Slice(first, part.EndsWindow ? count + 1 : count));
            }

            // On a closed grid the first and the last bin are neighbours.
            var kicks = allKicks.Slice(part.Window.Offset, part.Window.Bins);
            var beforeWindow = layout.Closed && part.Index == 0 ? allKicks[layout.Bins - 1] : 0;
            var before = part.StartsWindow ? beforeWindow : kicks[part.From - 1];
            AddInduced(rfCells.Pointer + first, before, kicks.Slice(part.From, count), cells.Pointer + first);
            if (part.EndsWindow)
            {
                var beyond = layout.Closed && part.Index == layout.Windows.Length - 1 ? allKicks[0] : 0;
                AddInduced(rfCells.Pointer + first + count, kicks[^1], new ReadOnlySpan<double>(in beyond), cells.Pointer + first + count);
            }
        }
    }

    /// <summary>The first of the cells ends at the centre of a bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRf(long bin, Span<Vector256<double>> target)
    {
        target.Fill(Vector256.CreateScalar(HoldsRf ? -energyStep : 0));
        for (var system = 0; HoldsRf && system < rf.Length; system++)
        {
            RfCubics.Add(rf[system], grid.Origin, grid.Width, bin, target);
        }
    }
}
