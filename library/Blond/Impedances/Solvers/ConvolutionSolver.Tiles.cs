using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FftFlat;

namespace Blond;

/// <summary>The transforms and products of one passage. Threads share them by tiles, and a single tile's products by frequencies.</summary>
internal sealed partial class ConvolutionSolver
{
    /// <summary>About so many products of two spectra cost as much as the transform of a tile.</summary>
    private const int ProductsPerTransform = 16;

    /// <summary>For each thread, a transform and the spectrum of the voltage lost in one tile, while it is summed.</summary>
    private readonly List<(RealFourierTransform Transform, Complex[] Sum)> scratch = [];

    /// <summary>The profiles whose spectra must be made, by their age in turns.</summary>
    private readonly List<(int Turn, bool IsInPlace)> stale = [];

    /// <summary>See <see cref="ConvolutionPlan.Spectra"/>.</summary>
    private (double[] Lower, double[] Upper, double Share) responses;

    /// <summary>Adds the product of the charge's spectrum and a response that lies a share of the way from lower to upper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(
        Span<Complex> sum, ReadOnlySpan<Complex> charge, ReadOnlySpan<Complex> lower, ReadOnlySpan<Complex> upper, double share)
    {
        // Two complex numbers at a time, by the same operations as the scalar loop below.
        // With thousands of turns kept, this loop is the whole turn.
        var sums = MemoryMarshal.Cast<Complex, Vector256<double>>(Vector256.IsHardwareAccelerated ? sum : []);
        var charges = MemoryMarshal.Cast<Complex, Vector256<double>>(charge);
        var lowers = MemoryMarshal.Cast<Complex, Vector256<double>>(lower);
        var uppers = MemoryMarshal.Cast<Complex, Vector256<double>>(upper);
        for (var k = 0; k < sums.Length; k++)
        {
            // (a + ib)(c + id) is a · (c, d) + b · (−d, c).
            var response = lowers[k] + share * (uppers[k] - lowers[k]);
            var chargeReal = Vector256.Shuffle(charges[k], Vector256.Create(0L, 0, 2, 2));
            var chargeImaginary = Vector256.Shuffle(charges[k], Vector256.Create(1L, 1, 3, 3));
            var swapped = Vector256.Shuffle(response, Vector256.Create(1L, 0, 3, 2));
            var crossed = chargeImaginary * swapped * Vector256.Create(-1.0, 1, -1, 1);
            sums[k] += chargeReal * response + crossed;
        }

        for (var k = 2 * sums.Length; k < sum.Length; k++)
        {
            var real = lower[k].Real + share * (upper[k].Real - lower[k].Real);
            var imaginary = lower[k].Imaginary + share * (upper[k].Imaginary - lower[k].Imaginary);
            var productReal = charge[k].Real * real - charge[k].Imaginary * imaginary;
            var productImaginary = charge[k].Real * imaginary + charge[k].Imaginary * real;
            sum[k] = new Complex(sum[k].Real + productReal, sum[k].Imaginary + productImaginary);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(Span<double> voltage, ReadOnlySpan<double> loss)
    {
        for (var i = 0; i < voltage.Length; i++)
        {
            voltage[i] -= loss[i];
        }
    }

    /// <summary>Cloud in cell, with stored bin i at the fractional index first + slope · i of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Redeposit(ReadOnlySpan<double> charge, Span<double> target, double first, double slope)
    {
        for (var i = 0; i < charge.Length; i++)
        {
            var position = first + slope * i;
            var index = (int)position;
            target[index] += (index + 1 - position) * charge[i];
            target[index + 1] += (position - index) * charge[i];
        }
    }

    /// <summary>The coming turn, −1, is not known yet, so the head of the present profile stands in for its head.</summary>
    private StoredProfile ProfileOf(int turn) => turn <= 0 ? present : history[turn - 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(ConvolutionPlan current, in Passage passage, Span<double> voltage)
    {
        var tiles = current.Tiling.Starts.Length;
        var binsInTile = current.Tiling.Length / 2;
        FindStale(current, passage.Grid);
        var transforming = Math.Min(stale.Count * tiles, BinTeam.MembersFor(stale.Count * tiles * binsInTile, passage.Threads));
        var multiplying = BinTeam.MembersFor((tiles + current.LinkCount / ProductsPerTransform) * binsInTile, passage.Threads);
        MakeScratch(current, Math.Max(transforming, Math.Min(tiles, multiplying)));
        TeamPlace.Share(transforming, this, static (solver, place) => solver.TransformStale(place));

        responses = current.Spectra(passage);
        if (tiles == 1)
        {
            TeamPlace.Share(multiplying, this, static (solver, place) => solver.SumLinks(0, place, solver.scratch[0].Sum));
            SubtractLoss(0, member: 0, voltage);
            return;
        }

        var team = new BinTeam(current.Layout, Math.Min(tiles, multiplying));
        team.Run(this, [], voltage, static (solver, share, _, voltage) => solver.SolveTiles(share.Place, voltage));
    }

    private void MakeScratch(ConvolutionPlan current, int members)
    {
        if (scratch.Count > 0 && scratch[0].Transform != current.Transform)
        {
            scratch.Clear();
        }

        while (scratch.Count < members)
        {
            var transform = scratch.Count == 0 ? current.Transform : new RealFourierTransform(current.Transform.Length);
            scratch.Add((transform, new Complex[current.Size / 2]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindStale(ConvolutionPlan current, BinGrid grid)
    {
        stale.Clear();
        for (var turn = 0; turn <= history.Count; turn++)
        {
            // A profile is in place if its first and last bins lie where the plan has them, so that no charge needs to be shifted.
            var profile = ProfileOf(turn);
            var layout = profile.Grid.Layout;
            var planned = current.Delay(turn);
            var isInPlace = IsRounding(Delay(grid, turn, layout.Start) - planned, planned)
                && IsRounding(Delay(grid, turn, layout.Start + layout.Span) - planned, planned);
            if (isInPlace && profile.InPlaceFor == current)
            {
                continue;
            }

            var length = current.Tiling.Starts.Length * current.Size;
            profile.Spectra = profile.Spectra.Length == length ? profile.Spectra : new double[length];
            profile.InPlaceFor = isInPlace ? current : null;
            stale.Add((turn, isInPlace));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformStale(TeamPlace place)
    {
        var tiles = plan!.Tiling.Starts.Length;
        var (from, to) = place.RunOf(stale.Count * tiles);
        for (var item = from; item < to; item++)
        {
            var (index, tile) = Math.DivRem(item, tiles);
            var (turn, isInPlace) = stale[index];
            var target = ProfileOf(turn).Spectra.AsSpan(tile * plan.Size, plan.Size);
            WriteCharges(turn, isInPlace, tile, target);
            scratch[place.Member].Transform.Forward(target);
        }
    }

    /// <summary>Writes the charges that a tile had so many turns ago, on the present bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCharges(int turn, bool isInPlace, int tile, Span<double> target)
    {
        var grid = present.Grid;
        var profile = ProfileOf(turn);
        var layout = profile.Grid.Layout;
        var (start, end) = plan!.Tiling.BinsOf(tile, plan.Margin);
        target.Clear();

        // Follow has seen to it that an earlier window lies within a present one.
        foreach (var window in layout.Windows.AsSpan(layout.WindowAt(start)..(layout.WindowAt(end - 1) + 1)))
        {
            var (first, offset, bins) = window.Within(start, end);
            var charge = profile.Charge.AsSpan(offset, bins);
            var origin = bins == 0 ? -1 : plan.Tiling.IndexOf(tile, first);
            if (origin >= 0 && isInPlace && layout == grid.Layout)
            {
                charge.CopyTo(target[origin..]);
            }
            else if (origin >= 0)
            {
                var shift = isInPlace ? 0 : plan.Delay(turn) - Delay(grid, turn, first);
                var slope = isInPlace ? 1 : profile.Grid.Width / grid.Width;
                Redeposit(charge, target, origin + shift, slope);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveTiles(TeamPlace place, Span<double> voltage)
    {
        var (from, to) = place.RunOf(plan!.Tiling.Starts.Length);
        for (var tile = from; tile < to; tile++)
        {
            SumLinks(tile, new TeamPlace(0, 1), scratch[place.Member].Sum);
            SubtractLoss(tile, place.Member, voltage);
        }
    }

    /// <summary>Writes the spectrum of the voltage lost in a tile, at the frequencies of one member of a team.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumLinks(int tile, TeamPlace place, Complex[] sum)
    {
        var (from, to) = place.RunOf(sum.Length, multiple: 8);
        var own = sum.AsSpan(from..to);
        own.Clear();
        foreach (var link in plan!.LinksTo(tile))
        {
            if (link.Turn <= history.Count)
            {
                var charge = plan.Part(ProfileOf(link.Turn).Spectra, link.Source)[from..to];
                var lower = plan.Part(responses.Lower, link.Response)[from..to];
                var upper = plan.Part(responses.Upper, link.Response)[from..to];
                Accumulate(own, charge, lower, upper, responses.Share);
            }
        }
    }

    /// <summary>Transforms the sum of a member back, and subtracts it from the voltage in a tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractLoss(int tile, int member, Span<double> voltage)
    {
        var loss = scratch[member].Transform.Inverse(scratch[member].Sum);
        var layout = plan!.Layout;
        var (start, end) = plan.Tiling.BinsOf(tile, plan.Margin);
        foreach (var window in layout.Windows.AsSpan(layout.WindowAt(start)..(layout.WindowAt(end - 1) + 1)))
        {
            var (first, offset, bins) = window.Within(start, end);
            Subtract(voltage.Slice(offset, bins), loss[plan.Tiling.IndexOf(tile, first)..]);
        }
    }
}
