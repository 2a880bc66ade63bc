using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Where the values of one bunch stand in a <see cref="ScatterTable"/>, and what they mean.</summary>
/// <param name="Offset">The index of the first.</param>
/// <param name="Nodes">How many there are; at least two. They are evenly spaced in Δt, and the end values hold beyond the ends.</param>
/// <param name="Middle">Δt in s half-way between the first and the last.</param>
/// <param name="Width">Their spacing in s.</param>
internal readonly record struct ScatterLine(int Offset, int Nodes, double Middle, double Width)
{
    /// <summary>
    /// If true, a value v adds v(ΔE − <see cref="MeanEnergy"/>) before the arc's radiation.
    /// If false, it takes the place of that radiation's <see cref="RadiationStep.Excitation"/>, so that one random number serves both.
    /// </summary>
    public bool Cools { get; init; }

    /// <summary>In eV.</summary>
    public double MeanEnergy { get; init; }
}

/// <summary>The strength of intra-beam scattering along each bunch, in one turn.</summary>
internal sealed class ScatterTable
{
    /// <summary>In a ring that is not periodic, Δt wraps after so many nodes all the same, which spares a GPU's kernel a case.</summary>
    private const double NodesOfOpenRing = 1L << 40;

    private double[] values = [];
    private int count;
    private double? period;

    public ScatterLine[] Lines { get; private set; } = [];

    /// <summary>Those of all bunches.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, count);

    public bool IsPeriodic => period is not null;

    /// <summary>It rises whenever the table is filled anew.</summary>
    public long Version { get; private set; }

    /// <summary>Begins a turn, with its period in s if the ring is periodic.</summary>
    public void Clear(int bunches, double? period)
    {
        Lines = Lines.Length == bunches ? Lines : new ScatterLine[bunches];
        this.period = period;
        count = 0;
        Version++;
    }

    /// <summary>Gives a bunch its nodes, with the value zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Add(int bunch, int nodes, double middle, double width)
    {
        if (count + nodes > values.Length)
        {
            Array.Resize(ref values, 2 * (count + nodes));
        }

        Lines[bunch] = new ScatterLine(count, nodes, middle, width);
        count += nodes;
        var added = ValuesOf(bunch);
        added.Clear();
        return added;
    }

    /// <summary>Takes back the nodes that were added last, which were those of this bunch.</summary>
    public void Withdraw(int bunch) => count = Lines[bunch].Offset;

    public Span<double> ValuesOf(int bunch) => values.AsSpan(Lines[bunch].Offset, Lines[bunch].Nodes);

    /// <summary>The value for a particle of a bunch at Δt in s.</summary>
    public double At(int bunch, double deltaT)
    {
        var line = Lines[bunch];
        var fromMiddle = period is { } turn ? Math.IEEERemainder(deltaT - line.Middle, turn) : deltaT - line.Middle;
        var place = double.MinNumber(double.MaxNumber(fromMiddle / line.Width + (line.Nodes - 1) / 2.0, 0), line.Nodes - 1);
        var node = Math.Min((int)place, line.Nodes - 2);
        return double.Lerp(values[line.Offset + node], values[line.Offset + node + 1], place - node);
    }

    /// <summary>For times that count from an origin in s: a particle lies Nodes · frac(Scale · Δt + Shift) from the middle of its line.</summary>
    /// <remarks>frac is the distance from the nearest whole number.</remarks>
    public (double Scale, double Shift, double Nodes) Placing(int bunch, double origin)
    {
        var line = Lines[bunch];
        var turn = period ?? NodesOfOpenRing * line.Width;
        return (1 / turn, Math.IEEERemainder((origin - line.Middle) / turn, 1), turn / line.Width);
    }
}
