using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Where the columns of a mesh meet the bins: the limit of infinitely many particles on the same bins.</summary>
/// <remarks>
/// A bin takes the smooth density under its triangle, which is the second difference of that density's second integral.
/// So columns are deposited as particles would be, and the corrections of <see cref="SmoothNodes"/> are added. Without those,
/// the beat between columns and bins would heat the bunch. The kick is the transpose of the deposit.
/// </remarks>
internal sealed class ColumnsOnBins(Mesh mesh)
{
    /// <summary>Zeros on each side of <see cref="padded"/>.</summary>
    private const int Pad = SmoothNodes.Points;

    private const int Reach = SmoothNodes.Points / 2;

    /// <summary>A value for each bin that the mesh reaches, whether or not the grid has that bin.</summary>
    private double[] values = [];

    /// <summary>A value for each column.</summary>
    private double[] padded = [];

    /// <summary>For each of those bins, the corrections of the eight columns around it.</summary>
    private Correction[] corrections = [];

    // The bins that the mesh reaches, and where it lies among them.
    private long firstBin;
    private int bins;
    private (double FirstColumn, double BinsPerCell, int Columns) place;

    /// <summary>Finds the bunch's shares in the bins. Several meshes may do so side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(BinGrid grid)
    {
        if (!Meet(grid))
        {
            return;
        }

        var shares = mesh.Time.Shares;
        var spread = values.AsSpan(0, bins);
        spread.Clear();
        for (var column = 0; column < shares.Length; column++)
        {
            var (bin, fraction) = Locate(column);
            spread[bin] += (1 - fraction) * shares[column];
            spread[bin + 1] += fraction * shares[column];
        }

        shares.CopyTo(padded.AsSpan(Pad));
        double before = 0, here = 0;
        for (var bin = 0; bin + 1 < spread.Length; bin++)
        {
            ref var near = ref corrections[bin + 1];
            var early = near.Early * Vector256.Create(padded, near.Start);
            var after = Vector256.Sum(early + near.Late * Vector256.Create(padded, near.Start + Reach));
            spread[bin] += (before - 2 * here + after) * place.BinsPerCell;
            before = here;
            here = after;
        }
    }

    /// <summary>Adds what <see cref="Spread"/> found, for a bunch of this weight in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(BeamProfile profile, double weight)
    {
        foreach (var (from, to, index) in new Runs(profile.Grid.Layout, firstBin, bins))
        {
            if (index >= 0)
            {
                var target = profile.Weights.AsSpan(index, to - from);
                for (var i = 0; i < target.Length; i++)
                {
                    target[i] += weight * values[from + i];
                }
            }
            else if (profile.Halo is { } halo)
            {
                halo.Deposit(profile.Strays, profile.Grid.Centre(firstBin + from), weight * values[from]);
            }
        }
    }

    /// <summary>Adds the induced kick in eV of each column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddKicks(KickTable table, Span<double> kicks)
    {
        if (!Meet(table.Grid))
        {
            return;
        }

        var induced = values.AsSpan(0, bins);
        foreach (var (from, to, index) in new Runs(table.Grid.Layout, firstBin, bins))
        {
            if (index >= 0)
            {
                table.Induced.AsSpan(index, to - from).CopyTo(induced[from..]);
            }
            else
            {
                induced[from] = table.Halo?.Interpolate(table.Induced.AsSpan(table.Grid.Layout.Bins), table.Grid.Centre(firstBin + from)) ?? 0;
            }
        }

        Array.Clear(padded);
        for (var bin = 1; bin + 1 < induced.Length; bin++)
        {
            ref var near = ref corrections[bin];
            var kink = (induced[bin - 1] - 2 * induced[bin] + induced[bin + 1]) * place.BinsPerCell;
            (Vector256.Create(padded, near.Start) + kink * near.Early).CopyTo(padded, near.Start);
            (Vector256.Create(padded, near.Start + Reach) + kink * near.Late).CopyTo(padded, near.Start + Reach);
        }

        for (var column = 0; column < place.Columns; column++)
        {
            var (bin, fraction) = Locate(column);
            kicks[column] += (1 - fraction) * induced[bin] + fraction * induced[bin + 1] + padded[Pad + column];
        }

        Array.Clear(padded);
    }

    /// <summary>The last bin whose centre is not after a column, and the share of the bin that follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Bin, double Fraction) Locate(int column)
    {
        var position = place.FirstColumn + column * place.BinsPerCell;
        var bin = double.ConvertToIntegerNative<int>(position);
        return (bin, position - bin);
    }

    /// <summary>Finds the bins that the mesh reaches, and their corrections. Says whether there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Meet(BinGrid grid)
    {
        var time = mesh.Time;
        bins = 0;
        if (mesh.IsEmpty || !grid.TryLocate(time.Origin, out var binOfFirst, out var fraction))
        {
            return false;
        }

        // Two more bins on each side have no correction.
        var binsPerCell = time.Cell / grid.Width;
        var lead = Math.Ceiling(Reach * binsPerCell) + 2;
        var count = Math.Ceiling((time.Lines - 1) * binsPerCell) + 2 * lead + 2;
        if (count > Grid.MostBins)
        {
            throw new InputException($"A bunch's mesh is {Format.Quantity(time.Lines * time.Cell, "s", 3)} long, too long for bins of " +
                $"{Format.Quantity(grid.Width, "s", 3)}. Leave the grid out, or use Engine.Cpu.");
        }

        firstBin = binOfFirst - (long)lead;
        bins = (int)count;

        // A kick mostly meets the same bins as the deposit before it.
        var present = (lead + fraction, binsPerCell, time.Lines);
        if (present != place)
        {
            place = present;
            FindCorrections();
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCorrections()
    {
        if (values.Length < bins)
        {
            values = new double[bins + bins / 4];
            corrections = new Correction[values.Length];
        }

        if (padded.Length != place.Columns + 2 * Pad)
        {
            padded = new double[place.Columns + 2 * Pad];
        }

        var cellsPerBin = 1 / place.BinsPerCell;
        double lowest = SmoothNodes.Before, highest = padded.Length - Reach - 1;
        for (var bin = 0; bin < bins; bin++)
        {
            // A bin beyond the reach of all columns is put where it sees only the zeros.
            var position = double.MinNative(double.MaxNative((bin - place.FirstColumn) * cellsPerBin + Pad, lowest), highest);
            var whole = double.ConvertToIntegerNative<int>(position);
            ref var near = ref corrections[bin];
            (near.Early, near.Late) = SmoothNodes.RampCorrection(position - whole);
            near.Start = whole - SmoothNodes.Before;
        }
    }

    /// <summary>The corrections of four columns from <see cref="Start"/> in <see cref="padded"/>, and of the next four.</summary>
    private struct Correction
    {
        public Vector256<double> Early;
        public Vector256<double> Late;
        public int Start;
    }

    /// <summary>Cuts consecutive bins into runs within one window, with the index of their first, and single bins in gaps, with −1.</summary>
    private struct Runs(BinLayout layout, long firstBin, int bins)
    {
        public (int From, int To, int Index) Current { get; private set; }

        public readonly Runs GetEnumerator() => this;

        public bool MoveNext()
        {
            var from = Current.To;
            if (from >= bins)
            {
                return false;
            }

            var index = layout.IndexOf(firstBin + from);
            var window = layout.Windows[layout.WindowAt(firstBin + from)];

            // A bin that wraps around a closed grid is not in the window of its number.
            var isInWindow = firstBin + from >= window.Start && firstBin + from < window.End;
            Current = (from, isInWindow ? (int)Math.Min(bins, window.End - firstBin) : from + 1, index);
            return true;
        }
    }
}
