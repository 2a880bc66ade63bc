namespace Blond.Workbench.Reproducing;

/// <summary>The comparison of stored results with those of a new run, beside all that may explain a difference.</summary>
/// <param name="IsReproduced">Whether every table is identical, and the new run got as far as the stored one.</param>
/// <param name="Text">For the user.</param>
internal sealed record Verdict(bool IsReproduced, string Text)
{
    // A scan may have a table for each of thousands of points.
    private const int MostTablesListed = 20;

    /// <param name="stored">The earlier results.</param>
    /// <param name="now">The new results; null if the study did not start.</param>
    /// <param name="changedFiles">A sentence for each file that has changed.</param>
    public static Verdict Of(StoredResults stored, StoredResults? now, IEnumerable<string> changedFiles)
    {
        string[] causes = [.. OtherFacts(stored, now), .. changedFiles];
        var circumstances = causes.Length == 0
            ? "The version, the machine and the inputs are the same."
            : Format.Tree("What differs between the two runs:", causes);
        if (now is null)
        {
            return new Verdict(IsReproduced: false, $"{circumstances}\nNot reproduced: the study did not start.");
        }

        // A stored run that was cut short had not saved all its tables, so further tables of the new run do not count.
        var files = stored.Status == "completed" ? stored.Tables.Union(now.Tables) : stored.Tables;
        var tables = files.Select(file => Compare(file, stored, now)).ToArray();
        var differentFirst = tables.OrderBy(table => table.IsIdentical);
        List<string> lines = [.. differentFirst.Take(MostTablesListed).Select(table => table.Text)];
        if (tables.Length > MostTablesListed)
        {
            lines.Add($"and {Format.Count(tables.Length - MostTablesListed, "more table")}");
        }

        lines.Add(circumstances);
        var different = tables.Count(table => !table.IsIdentical);
        var tableCount = Format.Count(tables.Length, "table");
        var gotAsFar = now.Status == "completed" || now.Status == stored.Status;
        if (different > 0)
        {
            var verb = different == 1 ? "differs" : "differ";
            var folder = ShortPath.Of(now.Folder);
            lines.Add(Invariant($"Not reproduced: {different:N0} of {tableCount} {verb}. The new results are in {folder}."));
        }
        else if (gotAsFar)
        {
            lines.Add($"Reproduced: {tableCount}, identical.");
        }
        else
        {
            lines.Add($"Not reproduced: the study {now.Status} this time, though what it saved is identical.");
        }

        return new Verdict(IsReproduced: different == 0 && gotAsFar, string.Join('\n', lines));
    }

    private static (bool IsIdentical, string Text) Compare(string file, StoredResults stored, StoredResults now)
    {
        var differences = TableComparison.Of(Path.Combine(stored.Folder, file), Path.Combine(now.Folder, file));
        var isIdentical = differences.Count == 0;
        return (isIdentical, isIdentical ? $"{file}: identical" : Format.Tree($"{file}:", differences));
    }

    private static string ValueOf(string name, OrderedDictionary<string, string> facts)
    {
        var value = facts.GetValueOrDefault(name);
        return string.IsNullOrEmpty(value) ? "none" : value;
    }

    private static IEnumerable<string> OtherFacts(StoredResults stored, StoredResults? now)
    {
        // Of a study that did not start, only the tool's version is known.
        var present = now?.Facts ?? new OrderedDictionary<string, string> { ["version"] = Manifest.ToolVersion };
        var names = now is null ? present.Keys : stored.Facts.Keys.Union(present.Keys);
        foreach (var name in names)
        {
            var valueThen = ValueOf(name, stored.Facts);
            var valueNow = ValueOf(name, present);
            if (valueThen != valueNow)
            {
                yield return $"{name}: {valueThen} then, {valueNow} now";
            }
        }

        if (now is not null && now.Status != stored.Status)
        {
            yield return $"status: {stored.Status} then, {now.Status} now";
        }

        if (stored.Arguments.Contains("--reuse"))
        {
            yield return "the stored run had --reuse, so some of its points may come from other code";
        }
    }
}
