namespace Blond;

/// <summary>Which column holds a quantity, and in which unit. What the user names overrides the header, and nothing is guessed.</summary>
internal static class ColumnChoice
{
    /// <summary>The column that the user named, or else the only one that passes the first test that any column passes. Null if none does.</summary>
    public static int? Find(this DataFile file, FileColumn given, string argument, string quantity, int?[] taken, params Func<Heading, bool>[] tests)
    {
        if (given.IsGiven)
        {
            var named = Named(file, given, argument);
            return !taken.Contains(named) ? file.TakeFor(named, quantity)
                : throw file.Source.Refuse($"would have {file.Describe(named)} read as {quantity} and as something else too. Give each of the column arguments a column of its own.");
        }

        // The unnamed first column of a header labels the rows, whatever its numbers. It may be the time, but never a value.
        var free = file.NumberColumns.Where(column => !taken.Contains(column) && !file.Headings[column].IsCorner);
        int[] matches = tests.Select(test => free.Where(column => test(file.Headings[column])).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
        string Example() => argument == "column" && taken is [0] ? file.ValueExample(matches[0]) : Invariant($"{argument}: {matches[0] + 1}");
        return matches switch
        {
            [] => null,
            [var only] => file.TakeFor(only, quantity),
            _ => throw file.Source.Refuse(
                $"has several columns that may hold {quantity}: " +
                $"{string.Join(", ", matches.Take(8).Select(file.Describe))}{(matches.Length > 8 ? ", …" : "")}. " +
                $"Name one, as in {Example()}."),
        };
    }

    /// <summary>The column that the others are given against: the one that the user or the header names, or else the first that is free.</summary>
    /// <remarks>The first is taken even if it holds text, such as "5 ms", and is refused for that: passing on to the next would misread the file.</remarks>
    public static int Abscissa(this DataFile file, FileColumn given, string argument, string quantity, int?[] taken, params Func<Heading, bool>[] tests)
    {
        var found = file.Find(given, argument, quantity, taken, tests);
        int[] free = [.. Enumerable.Range(0, file.Headings.Count).Except(file.IndexColumns).Where(column => !taken.Contains(column))];
        if (found is null)
        {
            var isValueNamed = taken.Any(column => column is not null);
            file.RefuseIndexInDoubt(free.Length > 0 ? free[0] : null, isValueNamed, argument, quantity);
        }

        var first = free.Length > 0 ? free[0] : found ?? throw file.Lacks(quantity, argument);
        file.RefuseSwapByTitle(given, found, first, argument, quantity);
        return found ?? (file.AreOrdered(free) ? file.TakeFor(first, quantity)
            : throw file.Source.Refuse($"does not say which of its arrays holds {quantity}, and HDF5 keeps them in no order. Give {argument} as a number{Names(file)}."));
    }

    /// <summary>The title "Ramp time" and the header "voltage time" look alike, so neither moves a quantity from its <paramref name="usual"/> column.</summary>
    public static void RefuseSwapByTitle(this DataFile file, FileColumn given, int? found, int usual, string argument, string quantity)
    {
        if (!given.IsGiven && found is { } column && column != usual && file.Headings[column].MayBeTitle)
        {
            throw file.Source.Refuse(Invariant(
                $"has a line above its data that may be a title, or may say that {file.Describe(column)} holds {quantity}. Add {argument}: {usual + 1} for the first, or {argument}: {column + 1} for the second."));
        }
    }

    public static int TakeFor(this DataFile file, int column, string quantity)
    {
        file.Explain(column, quantity);
        return column;
    }

    /// <summary>The column that the user named, if any, so that it is not taken for something else.</summary>
    public static int? Reserved(this DataFile file, FileColumn given, string argument) => given.IsGiven ? Named(file, given, argument) : null;

    public static InputException Lacks(this DataFile file, string quantity, string argument)
    {
        var text = Enumerable.Range(0, file.Headings.Count).Except(file.NumberColumns).Except(file.IndexColumns)
            .Select(column => $"; {file.Describe(column)} holds text or nothing").FirstOrDefault();
        return file.Source.Refuse($"has no column of numbers that is known to hold {quantity}{text}. Mend the file, or name the column with the argument {argument}.");
    }

    /// <summary>The unit of a column, which must be a multiple of one of <paramref name="bases"/> if any are given. <paramref name="example"/> goes into refusals.</summary>
    public static FileUnit Unit(this DataFile file, int column, string? given, string argument, string example, params string[] bases)
    {
        var heading = file.Headings[column];
        if (bases is ["Ω"] or ["V/C"])
        {
            RefuseTransverse(file, column, given, bases[0]);
        }

        var text = given ?? heading.Unit;
        if (given is null && TextDecoding.HasUndecodable(text))
        {
            throw file.Source.Refuse(
                $"gives the unit \"{Source.Printable(text)}\" for {file.Describe(column)}, with a character that is not UTF-8. " +
                $"{TextDecoding.Remedy} Or name the unit with the argument {argument}, with u for µ, Ohm for Ω and deg for °.");
        }

        var unit = given is "" ? new("") : FileUnit.Parse(text) ?? FileUnit.OfSuffix(text);
        if (unit is not null && (bases.Length == 0 || bases.Contains(unit.Base)))
        {
            file.Explain(column, text is "" or "1" ? "as it stands" : $"in {Source.Printable(text)}");
            return unit;
        }

        var fault = unit is not null || (FileUnit.IsUnit(text) && !FileUnit.IsAmbiguous(text) && bases.Length > 0) ? $"is not a multiple of {string.Join(" or ", bases)}"
            : FileUnit.IsAmbiguous(text) ? "may mean milli or mega in that letter case" : "is not a known unit";
        var remedy = $"as in {argument}: \"{example}\"{(bases.Length == 0 ? $", or {argument}: \"1\" to take the numbers as they are" : "")}.";
        throw file.Source.Refuse(
            given is not null ? $"cannot be read with {argument}: \"{given}\", which {fault}. Name the unit of {file.Describe(column)}, {remedy}"
            : text.Length == 0 ? $"gives no unit for {file.Describe(column)}. Name it, {remedy}"
            : $"gives the unit \"{Source.Printable(text)}\" for {file.Describe(column)}, which {fault}. Name the right column, or its true unit, {remedy}");
    }

    public static bool IsTransverse(this Heading heading) => FileUnit.IsTransverse(heading.Unit) || heading.Is(Role.Transverse);

    /// <summary>A longitudinal table per metre of pipe has the same unit as a transverse one, so naming the unit settles it, unless the column's name is transverse too.</summary>
    public static void RefuseTransverse(this DataFile file, int column, string? givenUnit, string baseUnit)
    {
        var heading = file.Headings[column];
        if (heading.Is(Role.Transverse) || FileUnit.IsTransverse(givenUnit ?? heading.Unit))
        {
            var perLength = heading.Is(Role.Transverse) ? "" : " If it is longitudinal and per metre of length, name its unit without the metre, and give the length in m as scale.";
            throw file.Source.Refuse(
                $"is a transverse table: {file.Describe(column)} is a deflection per metre of offset, in {baseUnit}/m. Longitudinal motion needs the longitudinal table, in {baseUnit}.{perLength}");
        }
    }

    private static int Named(DataFile file, FileColumn given, string argument)
    {
        var all = Enumerable.Range(0, file.Headings.Count);
        int[] Matching(StringComparison comparison) => [.. all.Where(column => file.Headings[column].Text.Equals(given.Name, comparison) || file.Headings[column].Name.Equals(given.Name, comparison))];
        int[] matches = given.Number is { } number ? [.. all.Where(column => column == number - 1)]
            : Matching(StringComparison.Ordinal) is { Length: > 0 } exact ? exact : Matching(StringComparison.OrdinalIgnoreCase);
        return matches is [var only] ? only : throw file.Source.Refuse(Invariant(
            $"has {(matches.Length == 0 ? "no column" : "several columns")} for {argument}: {given}. Give a number from 1 to {file.Headings.Count}{Names(file)}."));
    }

    private static string Names(DataFile file) => file.Headings.All(heading => heading.Text.Length == 0) ? ""
        : ", or one of " + string.Join(", ", file.Headings.Where((_, column) => !file.IndexColumns.Contains(column))
            .Select(heading => $"\"{Source.Printable(heading.Text)}\""));
}
