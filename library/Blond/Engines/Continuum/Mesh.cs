using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One bunch as a density: shares of its first charge, on nodes that are evenly spaced in Δt and ΔE.</summary>
internal sealed class Mesh
{
    /// <summary>Moments, losses and profiles count a bunch as so many equal grains, as they would count its macroparticles.</summary>
    public const long Grains = 1L << 30;

    /// <summary>What is left of a bunch below this share is ripples, and counts as lost.</summary>
    private const double LeastCharge = 1e-6;

    /// <summary>For losses in time and in energy, the parts of a grain that have yet to be counted.</summary>
    private readonly double[] uncounted = new double[2];

    public NodeArray Nodes { get; private set; } = new();

    public MeshAxis Time { get; } = new();

    public MeshAxis Energy { get; } = new();

    /// <summary>The sum of the nodes.</summary>
    public double Charge { get; set; }

    /// <summary>Whether all of the bunch is lost, or has yet to be restored.</summary>
    public bool IsEmpty => Charge == 0;

    /// <summary>The number of passes so far.</summary>
    public long Passes { get; set; }

    /// <summary>The share of the bunch that has left over the edges.</summary>
    public double Escaped { get; set; }

    /// <summary>The most that the negative nodes have summed to, as a positive share. It tells what the mesh fails to resolve.</summary>
    public double MostNegative { get; set; }

    /// <summary>The cells in a σ that it is to keep.</summary>
    public int CellsPerSigma { get; set; }

    /// <summary>Takes other nodes. The caller sets the origins and the cells of the axes.</summary>
    public void Replace(NodeArray nodes)
    {
        Nodes = nodes;
        Project();
    }

    /// <summary>Brings the projections and the charge up to the nodes.</summary>
    public void Project()
    {
        Time.Resize(Nodes.Columns);
        Energy.Resize(Nodes.Rows);
        Nodes.SumColumns(Time.Shares);
        Nodes.SumRows(Energy.Shares);
        Charge = Spans.Sum(Time.Shares);
    }

    /// <summary>The moments in s and eV, counted in <see cref="Grains"/>.</summary>
    public Moments Measure()
    {
        if (IsEmpty)
        {
            return default;
        }

        var sums = Nodes.Survey().InCells;
        var (time, energy) = (Time.Cell, Energy.Cell);
        return new Moments(
            Grains * sums.Count,
            Time.At(sums.OriginT),
            Energy.At(sums.OriginE),
            Grains * sums.SumT * time,
            Grains * sums.SumE * energy,
            Grains * sums.SumTT * time * time,
            Grains * sums.SumEE * energy * energy,
            Grains * sums.SumTE * time * energy);
    }

    /// <summary>The moments of one column, likewise.</summary>
    public Moments MeasureColumn(int column)
    {
        var middle = Nodes.Rows / 2;
        double count = 0, sumE = 0, sumEE = 0;
        for (var row = 0; row < Nodes.Rows; row++)
        {
            var grains = Grains * Nodes[column, row];
            var energy = (row - middle) * Energy.Cell;
            count += grains;
            sumE += grains * energy;
            sumEE += grains * energy * energy;
        }

        return new Moments(count, Time.At(column), Energy.At(middle), SumT: 0, sumE, SumTT: 0, sumEE, SumTE: 0);
    }

    /// <summary>Counts a share of the bunch as lost in time or in energy. Ripples can make it negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountLoss(LossCounts losses, int bunch, LossCause cause, double share)
    {
        ref var owed = ref uncounted[cause == LossCause.Time ? 0 : 1];
        owed += Grains * share;
        var whole = (long)owed;
        if (whole != 0)
        {
            owed -= whole;
            losses.Count(bunch, cause, whole);
        }
    }

    /// <summary>If next to nothing is left, empties the mesh and counts the rest of the bunch as lost.</summary>
    public void EmptyIfSpent(LossCounts losses, int bunch)
    {
        if (Charge < LeastCharge)
        {
            losses.Count(bunch, losses.MainCauseOf(bunch), Grains - losses[bunch]);
            Replace(new NodeArray());
        }
    }

    public void Keep(StateStream state)
    {
        Time.Keep(state);
        Energy.Keep(state);
        Charge = state.Kept(Charge);
        Passes = state.Kept(Passes);
        Escaped = state.Kept(Escaped);
        MostNegative = state.Kept(MostNegative);
        CellsPerSigma = state.Kept(CellsPerSigma);
        state.Keep<double>(uncounted);
        Nodes.Reshape(Time.Lines, Energy.Lines);
        for (var row = 0; row < Nodes.Rows; row++)
        {
            state.Keep(Nodes.Row(row));
        }
    }
}
