namespace Blond;

/// <summary>Whether a convolution follows its wake for long enough: no wrapping around, no turns left out, no table that stops early.</summary>
internal static class MemoryChecks
{
    private const double MostShare = 0.01;
    private const string UseResonators = "describe the long-lived modes by resonators and leave their Solver unset, which remembers every turn.";

    public static IEnumerable<Finding> Run(CheckedStation station)
    {
        var trial = station.Beam.Trial;
        foreach (var choice in station.Model.Convolved.Where(choice => !choice.ResolutionSuffices || !choice.MemorySuffices))
        {
            var single = trial.Peak(trial.Voltage(choice.Source));
            var peak = station.Coasting ? Math.Max(station.Peak, single) : station.Peak;
            if (peak > 0 && !choice.ResolutionSuffices && Wrapping(station, choice, peak) is { } wrapping)
            {
                yield return wrapping;
            }

            if (peak > 0 && !choice.MemorySuffices && TurnsLeftOut(station, choice, peak, Math.Min(peak, single)) is { } cut)
            {
                yield return cut;
            }
        }

        foreach (var finding in TableEnds(station))
        {
            yield return finding;
        }
    }

    private static Finding? Wrapping(CheckedStation station, ConvolutionChoice choice, double peak)
    {
        var (grid, source) = (station.Grid, (FrequencyTapSource)choice.Source);
        double Left(FrequencyTapSource candidate) => Math.Exp(-candidate.Length(grid.Layout) * grid.Width / source.DecayTime);
        var change = station.Beam.Trial.Doublings(source, source.Length(grid.Layout)).Select(step => step.Change / peak).FirstOrDefault();
        if (Math.Max(change, Left(source)) <= MostShare)
        {
            return null;
        }

        // The peak itself is wrong while the wake wraps, so each finer trial is held to its own too. The library's own search has been as far as it goes.
        var least = Math.Max(2.0 * source.Length(grid.Layout), Math.Ceiling(ConvolutionChoice.DecayTimesKept * source.DecayTime / grid.Width));
        var cure = choice.Solver.Resolution is null || least > ConvolutionChoice.LongestLength ? null : station.Beam.Trial
            .Doublings(new(source.Sources, (int)BitOperations.RoundUpToPowerOf2((uint)least)), ConvolutionChoice.LongestLength / 2)
            .Where(step => step.Change <= MostShare / 4 * Math.Min(peak, step.Peak)).Select(step => step.Source).FirstOrDefault();
        double Resolution(FrequencyTapSource candidate) => 1 / (candidate.Length(grid.Layout) * grid.Width);

        // Any resolution up to twice that of a length gives that length, so there is room to round.
        var remedy = cure is null ? $"No resolution within reach cures it: {UseResonators}"
            : $"Set Solver = {Solver.FrequencyDomain(double.Parse(Format.Plain(1.06 * Resolution(cure), digits: 2), System.Globalization.CultureInfo.InvariantCulture), choice.Solver.Turns)}, or leave the resolution out.";
        var figure = change > MostShare ? $"twice the length changes the voltage by {Format.Percent(change)} of its peak" : $"{Format.Percent(Left(source))} of a resonator's wake comes back";
        return new("wake-wraps", "solver", Math.Max(change, Left(source)),
            $"The wake of {Name(station, choice)} wraps around onto the beam at a resolution of {Format.Quantity(Resolution(source), "Hz", 3)}: {figure}. {remedy}");
    }

    private static Finding? TurnsLeftOut(CheckedStation station, ConvolutionChoice choice, double peak, double scale)
    {
        var (period, kept, allowed) = (station.Beam.Passage.SincePrevious, choice.Source.TurnsOn(station.Grid.Layout), ConvolutionChoice.MemoryGoal * scale);
        var memory = station.Beam.Trial.Memory(choice.Source, allowed / 4);
        var (share, left) = (memory.Last(sample => sample.Turns <= kept).LeftOut / peak, Math.Exp(-(kept + 1.0) * period / choice.Source.DecayTime));
        if (Math.Max(share, left) <= MostShare)
        {
            return null;
        }

        var needed = Math.Max(memory.Where(sample => sample.LeftOut <= allowed).Select(sample => sample.Turns).FirstOrDefault(int.MaxValue), choice.TurnsToDecay(period));
        var remedy = needed >= int.MaxValue ? $"It lasts beyond {Format.Count(memory[^1].Turns, "turn")}: {UseResonators}"
            : $"Set Solver = {(choice.Source is FrequencyTapSource ? Solver.FrequencyDomain(choice.Solver.Resolution, (int)needed) : Solver.TimeDomain((int)needed))}, or {UseResonators}";
        var figure = share > MostShare ? $"those left out can add {Format.Percent(share)} of the peak voltage" : $"a resonator still has {Format.Percent(left)} of its wake then";
        return new("wake-cut", "solver", needed, $"The wake of {Name(station, choice)} is cut after {Format.Count(kept, "earlier turn")}, but {figure}. {remedy}");
    }

    private static IEnumerable<Finding> TableEnds(CheckedStation station)
    {
        if (!station.Sources.OfType<WakeTable>().Any())
        {
            yield break;
        }

        var (centres, core) = (station.Grid.Centres(), station.Beam.Core);
        var length = centres[Array.LastIndexOf(core, true)] - centres[Array.IndexOf(core, true)];
        for (var i = 0; i < station.Sources.Count; i++)
        {
            // A table that covers the beam and stops before it comes round again is a short-range wake, and is meant so.
            if (station.Sources[i] is WakeTable table && Math.Abs(table.Values[^1]) / table.Values.Max(Math.Abs) is > MostShare and var share && table.Times[^1] is var end
                && (end < length || end > station.Beam.Passage.SincePrevious - length))
            {
                var remedy = end < length ? $"the beam is {Format.Quantity(length, "s", 3)} long. Extend it to {Format.Quantity(1.01 * length, "s", 3)}"
                    : "earlier turns lie further back. Extend it until it has fallen below 1%";
                yield return new("wake-cut", "table", share,
                    $"{station.Name(i)} ends at {Format.Quantity(end, "s", 3)} with {Format.Percent(share)} of its largest value, but {remedy}, or fit resonators to it.");
            }
        }
    }

    private static string Name(CheckedStation station, ConvolutionChoice choice)
    {
        var sources = choice.Source.Sources;
        var first = station.Name(station.Sources.Index().First(entry => ReferenceEquals(entry.Item, sources[0])).Index);
        return sources.Count == 1 ? first : $"{first} and {Format.Count(sources.Count - 1, "more source")} with the same solver";
    }
}
