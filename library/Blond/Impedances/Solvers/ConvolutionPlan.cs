using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>
/// For one layout: the cheapest tiling, which tile of which turn acts on which, and the spectra of the taps between them.
/// </summary>
/// <remarks>
/// While the bins follow a ramp, the spectra are interpolated between two widths close enough that the last tap moves by a fifth
/// of a bin. That is smooth, and far rarer than making them anew whenever the width has moved by what the accuracy allows.
/// </remarks>
internal sealed class ConvolutionPlan
{
    private const double MostBytes = 4e9;

    /// <summary>What a product of two spectra costs, in stages of a transform of that length.</summary>
    /// <remarks>Those of earlier turns come from main memory, and those of the present turn from the cache.</remarks>
    private const double EarlierProductCost = 3, PresentProductCost = 0.75;

    private readonly TapSource[] sources;

    // The TapSource.Turns of each source when the plan was made.
    private readonly int[] turns;
    private readonly double[] delays;

    // A response is the taps between two tiles. It depends only on the bins between their starts, and on the turns between them.
    private readonly (long Distance, int Turn)[] responses;
    private readonly double firstWidth;

    // The longest lag of any tap in use, in bins.
    private readonly double lastLag;
    private readonly double[] slotTaps;

    // For each tile, where the links to it begin; and then their end.
    private readonly int[] firstLinks;
    private readonly Link[] links;

    // Spectra are made for the bin widths anchor.Width · exp(index · anchor.Step), and hold while the sources keep that edition.
    private (long Edition, double Width, double Step) anchor = (-1, 0, 0);

    // The spectra of all responses at two of those widths. The index is null while an array holds nothing of use.
    private (long? Index, double[] Spectra) lower = (null, []);
    private (long? Index, double[] Spectra) upper = (null, []);

    /// <param name="sources">What is convolved.</param>
    /// <param name="grid">The present bins.</param>
    /// <param name="delays">For each earlier turn kept, from 0 turns ago on, by how many bins its grid lies earlier.</param>
    /// <param name="margin">By how many bins an earlier profile may miss that place.</param>
    /// <param name="previous">The plan that this one replaces, if any. It must not be used again.</param>
    public ConvolutionPlan(TapSource[] sources, BinGrid grid, double[] delays, int margin, ConvolutionPlan? previous)
    {
        this.sources = [.. sources];
        this.delays = delays;
        turns = [.. sources.Select(source => source.Turns)];
        firstWidth = grid.Width;
        Layout = grid.Layout;
        Margin = margin;

        var reaches = ReachesOfActingTurns(grid);
        Tiling = Tiling.Candidates(Layout, margin).MinBy(tiling => Cost(tiling, reaches))!;
        var bytesOfProfiles = 24.0 * Tiling.Length * Tiling.Starts.Length * delays.Length;
        if (Tiling.Length > Tiling.LongestTransform || bytesOfProfiles > MostBytes)
        {
            throw Tiling.TooLong(Layout);
        }

        (links, firstLinks, responses) = LinkTiles(Tiling, reaches);
        var bytesOfResponses = 16.0 * Tiling.Length * responses.Length;
        if (bytesOfResponses > MostBytes)
        {
            throw Tiling.TooLong(Layout);
        }

        Transform = previous?.Tiling.Length == Tiling.Length ? previous.Transform : new RealFourierTransform((int)Tiling.Length);
        slotTaps = new double[Tiling.Pitch];
        lastLag = responses.Select(response => LastLagOf(response, grid)).DefaultIfEmpty(0).Max();

        // In a long train some window grows in almost every turn, and mostly within its slot. The taps then stay as they are.
        if (previous is not null && HasSameTapsAs(previous))
        {
            anchor = previous.anchor;
            lower = previous.lower;
            upper = previous.upper;
        }
    }

    public BinLayout Layout { get; }

    public Tiling Tiling { get; }

    public int Margin { get; }

    /// <summary>The links between all tiles and turns.</summary>
    public int LinkCount => links.Length;

    public RealFourierTransform Transform { get; }

    /// <summary>The doubles in one tile's spectrum.</summary>
    public int Size => Transform.Length + 2;

    /// <summary>The plan itself when saving, and when restoring one that will act as the stored one would have.</summary>
    public static ConvolutionPlan Kept(StateStream state, ConvolutionPlan? plan, TapSource[] sources)
    {
        var layout = BinLayout.Kept(state, plan?.Layout);
        var width = state.Kept(plan?.firstWidth ?? 0);
        var margin = state.Kept(plan?.Margin ?? 0);
        var delays = plan?.delays ?? [];
        state.KeepResizing(ref delays);

        var grid = new BinGrid(layout, Origin: 0, width);
        var kept = state.IsRestoring ? new ConvolutionPlan(sources, grid, delays, margin, previous: null) : plan!;
        if (!state.Kept(kept.Has(sources)))
        {
            // The plan's sources have been replaced. No source has −1 turns, so Suits fails and the next passage plans anew.
            Array.Fill(kept.turns, -1);
            return kept;
        }

        state.Keep(ref kept.anchor.Edition);
        state.Keep(ref kept.anchor.Width);
        state.Keep(ref kept.anchor.Step);
        kept.lower.Index = state.Kept(kept.lower.Index);
        kept.upper.Index = state.Kept(kept.upper.Index);
        state.KeepResizing(ref kept.lower.Spectra);
        state.KeepResizing(ref kept.upper.Spectra);

        // Release 1.0 chose among other tilings. Spectra for one of those have another length, and are made anew.
        var length = kept.responses.Length * kept.Size;
        kept.lower = kept.lower.Spectra.Length == length ? kept.lower : (null, []);
        kept.upper = kept.upper.Spectra.Length == length ? kept.upper : (null, []);
        return kept;
    }

    /// <summary>What acts on a tile.</summary>
    public ReadOnlySpan<Link> LinksTo(int target) => links.AsSpan(firstLinks[target]..firstLinks[target + 1]);

    /// <summary>
    /// By how many bins the grid of a turn lies earlier. Turn −1, the coming one of a closed grid, lies one span later.
    /// </summary>
    public double Delay(int turn) => turn < 0 ? -Layout.Span : delays[turn];

    /// <summary>Whether the sources are those planned for, and the bins still near enough.</summary>
    public bool Suits(TapSource[] present, BinGrid grid) => Has(present) && grid.Layout == Layout && grid.Width > firstWidth / 1.05;

    /// <summary>The spectrum of one tile or one response.</summary>
    public Span<Complex> Part(double[] spectra, int index) => MemoryMarshal.Cast<double, Complex>(spectra.AsSpan(index * Size, Size));

    /// <summary>The spectra of the taps of all responses at two widths, and the share of the second at the present width.</summary>
    public (double[] Lower, double[] Upper, double Share) Spectra(in Passage passage)
    {
        var edition = 0L;
        var oldestLag = Math.Max(20, lastLag);
        foreach (var source in sources)
        {
            edition += source.Edition(passage);
            oldestLag = Math.Max(oldestLag, source.FoldedLag(passage.Grid));
        }

        // The present width lies between those of index and index + 1.
        var position = Math.Log(passage.Grid.Width / anchor.Width) / anchor.Step;
        var index = (long)Math.Floor(position);
        var hasEither = lower.Index - index is 0 or 1 || upper.Index - index is 0 or 1;
        if (edition != anchor.Edition || !hasEither)
        {
            // No spectra at hand are of use. Anchoring at the present width spares a second set of them,
            // which might be stale by the next turn too.
            anchor = (edition, passage.Grid.Width, Step: 0.2 / oldestLag);
            lower.Index = null;
            upper.Index = null;
            position = 0;
            index = 0;
        }

        if (upper.Index == index || lower.Index == index + 1)
        {
            (lower, upper) = (upper, lower);
        }

        if (lower.Index != index)
        {
            lower = (index, MakeSpectra(passage, index, lower.Spectra));
        }

        if (position == index)
        {
            return (lower.Spectra, lower.Spectra, 0);
        }

        if (upper.Index != index + 1)
        {
            upper = (index + 1, MakeSpectra(passage, index + 1, upper.Spectra));
        }

        return (lower.Spectra, upper.Spectra, position - index);
    }

    /// <summary>
    /// The lags outside which the taps of all sources that act from a turn are zero. First exceeds Last if none acts.
    /// </summary>
    private (double First, double Last) Reach(BinGrid grid, int turn)
    {
        var (first, last) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var source in sources.Where(source => source.Acts(turn, Layout.Closed)))
        {
            // A wake of fixed length covers more bins as they shrink along a ramp. Suits fails before they have shrunk by a tenth.
            var reach = source.Reach(grid);
            first = Math.Min(first, 1.1 * Math.Min(0, reach.First));
            last = Math.Max(last, 1.1 * reach.Last);
        }

        return (first, last);
    }

    /// <summary>The turns from which any source acts, each with its reach less its delay: as differences of bin numbers.</summary>
    private List<(int Turn, double First, double Last)> ReachesOfActingTurns(BinGrid grid)
    {
        List<(int Turn, double First, double Last)> reaches = [];
        for (var turn = -1; turn < delays.Length; turn++)
        {
            var (first, last) = Reach(grid, turn);
            if (first <= last)
            {
                reaches.Add((turn, first - Delay(turn), last - Delay(turn)));
            }
        }

        return reaches;
    }

    /// <summary>The work of one passage: a transform for each tile, and a product of spectra for each link.</summary>
    private static double Cost(Tiling tiling, List<(int Turn, double First, double Last)> reaches)
    {
        var products = 0.0;
        for (var target = 0; target < tiling.Starts.Length; target++)
        {
            foreach (var reach in reaches)
            {
                var (from, to) = tiling.Acting(target, reach.First, reach.Last);
                products += (to - from) * (reach.Turn > 0 ? EarlierProductCost : PresentProductCost);
            }
        }

        return tiling.Length * (tiling.Starts.Length * Math.Log2(tiling.Length) + products);
    }

    /// <summary>Every link between two tiles, where those to each tile begin, and the distinct responses to which the links refer.</summary>
    private static (Link[] Links, int[] FirstLinks, (long Distance, int Turn)[] Responses) LinkTiles(
        Tiling tiling, List<(int Turn, double First, double Last)> reaches)
    {
        List<Link> links = [];
        var firstLinks = new int[tiling.Starts.Length + 1];
        List<(long Distance, int Turn)> responses = [];
        Dictionary<(long Distance, int Turn), int> indexOfResponse = [];
        for (var target = 0; target < tiling.Starts.Length; target++)
        {
            foreach (var reach in reaches)
            {
                var (from, to) = tiling.Acting(target, reach.First, reach.Last);
                for (var source = from; source < to; source++)
                {
                    var response = (Distance: tiling.Starts[target] - tiling.Starts[source], reach.Turn);
                    if (indexOfResponse.TryAdd(response, responses.Count))
                    {
                        responses.Add(response);
                    }

                    links.Add(new Link(source, reach.Turn, indexOfResponse[response]));
                }
            }

            firstLinks[target + 1] = links.Count;
        }

        return ([.. links], firstLinks, [.. responses]);
    }

    private double LastLagOf((long Distance, int Turn) response, BinGrid grid)
    {
        var betweenFarthestBins = Math.Abs(response.Distance + Delay(response.Turn)) + Tiling.Extent;
        return Math.Min(Reach(grid, response.Turn).Last, betweenFarthestBins);
    }

    private bool HasSameTapsAs(ConvolutionPlan other) =>
        other.Has(sources)
        && other.Layout.Span == Layout.Span
        && other.Layout.Closed == Layout.Closed
        && other.Tiling.Slots == Tiling.Slots
        && other.Tiling.Stride == Tiling.Stride
        && other.Tiling.Width == Tiling.Width
        && other.delays.SequenceEqual(delays)
        && other.responses.SequenceEqual(responses);

    /// <summary>Whether these are the sources planned for, and keep as many turns as they did then.</summary>
    private bool Has(TapSource[] present)
    {
        for (var i = 0; i < present.Length; i++)
        {
            if (present[i] != sources[i] || present[i].Turns != turns[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The spectra of all responses at the width of an index, in <paramref name="spare"/> unless that is empty.</summary>
    private double[] MakeSpectra(in Passage passage, long index, double[] spare)
    {
        var width = anchor.Width * Math.Exp(index * anchor.Step);
        var atWidth = passage with { Grid = passage.Grid with { Width = width } };
        var spectra = spare.Length > 0 ? spare : new double[responses.Length * Size];
        Array.Clear(spectra);
        for (var response = 0; response < responses.Length; response++)
        {
            var taps = spectra.AsSpan(response * Size, Size);
            WriteTaps(atWidth, responses[response].Distance, responses[response].Turn, taps);
            Transform.Forward(taps);
        }

        return spectra;
    }

    /// <summary>The taps of one response, each at its lag in a tile's array. Negative lags wrap to the end.</summary>
    private void WriteTaps(in Passage passage, long distance, int turn, Span<double> taps)
    {
        for (var slotsApart = 1 - Tiling.Slots; slotsApart < Tiling.Slots; slotsApart++)
        {
            var firstLag = distance + slotsApart * Tiling.Stride + 1 - Tiling.Width + Delay(turn);
            Array.Clear(slotTaps);
            foreach (var source in sources)
            {
                if (source.Acts(turn, Layout.Closed))
                {
                    source.AddOfTurn(passage, turn, firstLag, slotTaps);
                }
            }

            var firstLagInArray = slotsApart * Tiling.Pitch + 1 - Tiling.Width;
            for (var i = 0; i < slotTaps.Length; i++)
            {
                taps[(int)((firstLagInArray + i) & (Transform.Length - 1))] = slotTaps[i];
            }
        }
    }

    /// <summary>
    /// The charge of tile <paramref name="Source"/>, <paramref name="Turn"/> turns ago, acts on another tile
    /// through the taps of <paramref name="Response"/>.
    /// </summary>
    public readonly record struct Link(int Source, int Turn, int Response);
}
