using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>Feedforward for a travelling-wave cavity: the generator cancels the beam current of the turn before, through a filter that is designed for the cavity.</summary>
/// <remarks>The taps are five cells apart, act on the mean of five cells, and reach ahead of the beam. They make the generator's answer to a step of current match the beam's, by least squares.</remarks>
public sealed record Feedforward : CavityLoop
{
    private const int Stride = 5, Recent = 8, MostTaps = 500;

    /// <summary>The weight of the taps' squares in the fit, which keeps them from swinging.</summary>
    private const double Calming = 0.01;

    /// <summary>Makes the loop from its gain.</summary>
    public Feedforward(double gain = 1) => Gain = gain;

    /// <summary>The share of the beam loading that it cancels inside a long batch.</summary>
    public double Gain { get; init; }

    /// <summary>The number of taps. By default they span the filling time and some 60 cells more.</summary>
    public int? Taps { get; init; }

    /// <inheritdoc/>
    public override int StateSize(CavityGrid grid)
    {
        var (count, first) = Reach(grid);
        return count <= MostTaps && Lag(grid, first) >= 0 ? Recent + 1 + 2 * count + DelayLine.SizeFor(Lag(grid, first + count))
            : throw new InputException($"A Feedforward of {Format.Count(count, "tap")} looks {Format.Count(-Stride * first, "cell")} ahead, and the turn has {grid}. " +
                Invariant($"It must look less than a turn ahead, with at most {MostTaps} taps. Give fewer Taps."));
    }

    /// <inheritdoc/>
    public override Complex Update(in CavitySample sample, Span<Complex> state)
    {
        var (grid, (count, first)) = (sample.Grid, Reach(sample.Grid));
        var taps = state.Slice(Recent + 1 + count, count);
        if (sample.Cell == 0)
        {
            FollowDetuning(grid, isDesigned: ref state[Recent], state.Slice(Recent + 1, count), taps);
        }

        DelayLine beam = new(state[..Recent], sample.Index), sums = new(state[(Recent + 1 + 2 * count)..], sample.Index);
        beam[0] = sample.BeamCurrent;
        sums[0] = beam[0] + beam[1] + beam[2] + beam[3] + beam[4];
        return sums.Filter(taps, Lag(grid, first), Stride);
    }

    /// <inheritdoc/>
    public override string ToString() => WithSwitch($"Feedforward: gain {Format.Plain(Gain)}" + (Taps is { } taps ? $", {Format.Count(taps, "tap")}" : ""));

    /// <summary>The number of taps, and the lag of the first in strides: they are centred half a filling time ahead.</summary>
    internal (int Count, int First) Reach(CavityGrid grid)
    {
        var strides = grid.InCells(Mode(grid).FillingTime) / Stride;
        var count = Taps ?? 2 * ((int)Math.Round(strides) / 2) + 13;
        return (count, -(int)Math.Round((count - 1 + strides) / 2));
    }

    /// <summary>The taps for a cavity on tune. They sum to 1.</summary>
    internal double[] Design(CavityGrid grid)
    {
        var ((count, first), filling) = (Reach(grid), grid.InCells(Mode(grid).FillingTime));
        double Filled(int cells) => Math.Clamp(cells / filling, 0, 1);
        var rows = Stride * (count - 1) + (int)Math.Ceiling(filling) + 1;
        var steps = Matrix<double>.Build.Dense(rows, count, (row, tap) => Filled(row - Stride * tap));
        var wanted = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(rows, row => 1 - Math.Pow(1 - Filled(row + Stride * first), 2));

        // The sum is held by a Lagrange multiplier.
        var columns = steps.EnumerateColumns().ToArray();
        var normal = Matrix<double>.Build.Dense(count, count, (i, j) => columns[i] * columns[j] + (i == j ? Calming : 0)).Cholesky();
        var (free, ofSum) = (normal.Solve(steps.TransposeThisAndMultiply(wanted)), normal.Solve(CreateVector.Dense(count, 1.0)));
        return (free + ofSum * ((1 - free.Sum()) / ofSum.Sum())).ToArray();
    }

    internal override void Validate(Cavity cavity)
    {
        RequireKind<TravellingWaveMode>(cavity, "travelling-wave", "Use a DirectFeedback there, or write a CavityLoop of your own.");
        Require.Finite(Gain, "The gain of a Feedforward");
        Require.Positive(Taps ?? 1, "The number of taps of a Feedforward");
    }

    internal override Func<Complex, LoopResponse> Response(CavityGrid grid)
    {
        var (taps, first, detuning) = (Design(grid), Reach(grid).First, grid.Detuning * grid.Period);
        return angle => new(0, Scale(grid) * Transfer.Window(angle, Stride) * Transfer.Phasor(Stride * first * detuning - Lag(grid, first) * angle) * Transfer.Taps(Stride * (angle - detuning), taps));
    }

    internal override void StartLoaded(CavityGrid grid, SteadySignals signals, Span<Complex> state)
    {
        var sums = new Complex[grid.Cells];
        for (var cell = 0; cell < sums.Length; cell++)
        {
            for (var lag = 0; lag < Stride; lag++)
            {
                sums[cell] += Repeating.Before(signals.Beam, lag - cell);
            }
        }

        new DelayLine(state[..Recent], 0).FillWithPast(signals.Beam);
        new DelayLine(state[(Recent + 1 + 2 * Reach(grid).Count)..], 0).FillWithPast(sums);
    }

    private static TravellingWaveMode Mode(CavityGrid grid) => (TravellingWaveMode)grid.Cavity;

    /// <summary>The lag of a tap in the line of sums, each of which is centred two cells back.</summary>
    private static int Lag(CavityGrid grid, int tap) => grid.Cells + Stride * tap - Stride / 2;

    private double Scale(CavityGrid grid) => Gain * Mode(grid).BeamResistance / (Mode(grid).GeneratorResistance * Stride);

    private void FollowDetuning(CavityGrid grid, ref Complex isDesigned, Span<Complex> designed, Span<Complex> taps)
    {
        if (isDesigned == 0)
        {
            Array.ConvertAll(Design(grid), tap => (Complex)tap).CopyTo(designed);
            isDesigned = 1;
        }

        var first = Reach(grid).First;
        for (var r = 0; r < taps.Length; r++)
        {
            taps[r] = Scale(grid) * designed[r] * Transfer.Phasor(Stride * (first + r) * grid.Detuning * grid.Period);
        }
    }
}
