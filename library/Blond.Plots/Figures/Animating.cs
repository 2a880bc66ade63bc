namespace Blond;

/// <summary>One picture of an animation. Every frame has the same series, in the same order.</summary>
internal sealed record Frame(string Label, IReadOnlyList<PointSeries> Series);

/// <summary>Turns recorded particles and separatrices into a bounded number of frames, on axes that hold them all.</summary>
internal static class Animating
{
    public const int MostFrames = 120, MostParticles = 300_000, MostParticlesInFrame = 5000, MostOutlinePoints = 1500;

    private const int Shades = 8;

    public static Figure Draw(Table particles, Table? separatrices, double? from, double? to, string? title)
    {
        Axis.RequireRange(from ?? double.MinValue, to ?? double.MaxValue, "s");
        var (turns, clock, ids, bunches, times, energies) = (particles["turn"], particles["time"], particles["id"], particles["bunch"], particles["dt"], particles["dE"]);
        var records = Evenly([.. Enumerable.Range(0, turns.Length).GroupBy(row => turns[row]).OrderBy(record => record.Key)], MostFrames);
        var lobes = Lobes(separatrices, [.. records.Select(record => record.Key)], from, to);
        if (separatrices is not null && lobes.Count > 0 && from is null && to is null)
        {
            lobes = JoinAcrossTurn(lobes, separatrices, turns, times);
        }

        bool Visible(int row) => double.IsFinite(times[row]) && !(times[row] < from || times[row] > to);

        // The same particles are kept in every frame, each in the colour of its bunch or, in a single bunch, of where it started.
        var firstRows = records.SelectMany(record => record).Where(Visible).DistinctBy(row => ids[row]).ToArray();
        if (firstRows.Length == 0)
        {
            return new(title, new("Δt", "s"), new("ΔE", "eV"), []);
        }

        var kept = Evenly(firstRows, Math.Min(MostParticlesInFrame, MostParticles / records.Length));
        var byBunch = kept.GroupBy(row => bunches[row]).ToArray();
        int[][] bands = byBunch.Length == 1 ? [.. kept.OrderBy(row => times[row]).Chunk((kept.Length + Shades - 1) / Shades)]
            : [.. byBunch.Chunk((byBunch.Length + Shades - 1) / Shades).Select(band => band.SelectMany(rows => rows).ToArray())];
        var bandOf = bands.SelectMany((band, index) => band.Select(row => (ids[row], index))).ToDictionary();
        double[] shades = [.. bands.Select(band => band.Average(row => byBunch.Length == 1 ? times[row] : bunches[row]))];
        var named = byBunch.Length is > 1 and <= Shades;
        int[][] shown = [.. records.Select(record => record.Where(row => Visible(row) && bandOf.ContainsKey(ids[row])).ToArray())];

        int[] groups = [.. lobes.SelectMany(turn => turn).Select(lobe => lobe.Group).Distinct().Order()];
        Frame[] frames = [.. records.Select((record, frame) =>
        {
            var rows = shown[frame].ToLookup(row => bandOf[ids[row]]);
            var clouds = shades.Select((shade, band) =>
                new PointSeries(named ? Invariant($"bunch {shade}") : "", [.. rows[band].Select(row => times[row])], [.. rows[band].Select(row => energies[row])], PointStyle.Particles) { Shade = named ? null : shade });
            var outlines = groups.Select(group => PhaseSpaceFrame.Outline(lobes[record.Key], group, groups is not [0]));
            return new Frame(Invariant($"turn {record.Key:N0}, {Format.Quantity(clock[record.First()], "s", 4)}"), [.. clouds.Concat(outlines).Select(NeverEmpty)]);
        })];

        int[] all = [.. shown.SelectMany(rows => rows)];
        var (across, up) = PhaseSpaceFrame.Around([.. all.Select(row => times[row])], [.. all.Select(row => energies[row])], [.. lobes.SelectMany(turn => turn)], from, to, 1e-12, 1);
        Axis? colour = named ? null : byBunch.Length == 1 ? new("Δt at the start", "s") : new("bunch", "");
        return new(title ?? "Phase space", across, up, frames[0].Series, colour: colour) { Frames = frames };
    }

    // plotly.js hides a trace without points, and cannot bring it back in the middle of an animation.
    private static PointSeries NeverEmpty(PointSeries series) => series.X.Length > 0 ? series : series with { X = [double.NaN], Y = [double.NaN] };

    /// <summary>Moves the times of a periodic ring so that a bunch at Δt = 0 is whole, unless the beam fills the turn anyway. Gives the loops that are then needed.</summary>
    private static ILookup<double, Lobe> JoinAcrossTurn(ILookup<double, Lobe> lobes, Table separatrices, double[] turns, double[] times)
    {
        var periods = separatrices["turn"].Zip(separatrices["period"]).DistinctBy(row => row.First).ToDictionary();
        var (cut, usual) = (lobes.SelectMany(turn => turn).Min(lobe => lobe.Start), periods.Values.First());
        if (double.IsNaN(usual) || cut >= 0 || !times.Any(double.IsFinite))
        {
            return lobes;
        }

        double[] moved = [.. times.Select((time, row) => periods.GetValueOrDefault(turns[row], usual) is var period && time >= cut + period ? time - period : time)];
        static double Length(double[] values) => values.Where(double.IsFinite).Max() - values.Where(double.IsFinite).Min();
        if (Length(moved) > 0.99 * Length(times))
        {
            return lobes;
        }

        moved.CopyTo(times, 0);

        // A bucket that was found at both ends of the turn is drawn once.
        IEnumerable<Lobe> Joined(IEnumerable<Lobe> all, double period)
        {
            Lobe[] placed = [.. all.Select(lobe => lobe.Middle < cut + period ? lobe : lobe with { Times = [.. lobe.Times.Select(time => time - period)] })];
            return placed.Where((lobe, i) => !placed.Take(i).Any(other => other.Group == lobe.Group && Math.Abs(other.Start - lobe.Start) + Math.Abs(other.End - lobe.End) < 0.02 * (lobe.End - lobe.Start)));
        }

        return lobes.SelectMany(turn => Joined(turn, periods[turn.Key]).Select(lobe => (turn.Key, lobe))).ToLookup(entry => entry.Key, entry => entry.lobe);
    }

    /// <summary>At most so many, with the first and the last.</summary>
    private static T[] Evenly<T>(T[] items, int most) => items.Length <= most ? items : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Length - 1.0) / (most - 1))])];

    private static ILookup<double, Lobe> Lobes(Table? table, HashSet<double> shownTurns, double? from, double? to)
    {
        var (turns, groups, loops, times, energies) = table is null ? ([], [], [], [], []) : (table["turn"], table["group"], table["loop"], table["dt"], table["dE"]);
        var byTurn = Enumerable.Range(0, turns.Length).Where(row => shownTurns.Contains(turns[row])).GroupBy(row => (Turn: turns[row], Loop: loops[row]))
            .Where(rows => rows.Any(row => !(times[row] < from || times[row] > to))).GroupBy(rows => rows.Key.Turn, rows => rows.ToArray());
        return byTurn.SelectMany(turn => turn.Select(rows =>
        {
            // An odd count keeps both ends of the loop.
            var few = Evenly(rows, 4 * Math.Max(2, MostOutlinePoints / turn.Count() / 4) + 1);
            return (turn.Key, Lobe: new Lobe((int)groups[rows[0]], [.. few.Select(row => times[row])], [.. few.Select(row => energies[row])]));
        })).ToLookup(entry => entry.Key, entry => entry.Lobe);
    }
}
