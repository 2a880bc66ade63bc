namespace Blond.Workbench.Tests;

public sealed class StudyTests
{
    [Fact]
    public void Linspace_is_even_and_ends_exactly()
    {
        Assert.Equal([0.5e11, 1e11, 1.5e11, 2e11, 2.5e11, 3e11, 3.5e11, 4e11], Study.Linspace(0.5e11, 4e11, 8));
        Assert.Equal([1, 0, -1], Study.Linspace(1, -1, 3));
        Assert.Equal([0.3], Study.Linspace(0.3, 5, 1));

        // 0.7 + (0.1 − 0.7) is not 0.1.
        Assert.Equal(0.1, Study.Linspace(0.7, 0.1, 2)[^1]);
    }

    [Fact]
    public void Logspace_takes_the_end_values()
    {
        Assert.Equal([1e3, 1e4, 1e5, 1e6], Study.Logspace(1e3, 1e6, 4));
        Assert.Equal(6, Study.Logspace(12, 3, 3)[1], 1e-14);
    }

    [Fact]
    public void Impossible_ranges_are_refused()
    {
        Assert.Contains("not an exponent", Assert.Throws<InputException>(() => Study.Logspace(-3, 3, 7)).Message);
        Assert.Contains("count", Assert.Throws<InputException>(() => Study.Linspace(0, 1, 0)).Message);
        Assert.Contains("NaN", Assert.Throws<InputException>(() => Study.Linspace(0, double.NaN, 2)).Message);
    }

    [Fact]
    public void Anything_can_be_shown()
    {
        Assert.Equal("null", ShownValue.Of(null));
        Assert.Equal("1.15e11", ShownValue.Of(1.15e11));
        Assert.Equal("0.30000000000000004", ShownValue.Of(0.1 + 0.2));
        Assert.Equal("(1.5e11, 3 - 4j)", ShownValue.Of((1.5e11, new System.Numerics.Complex(3, -4))));
        Assert.Equal("{ length = 1e-9, counts = [1, 2] }", ShownValue.Of(new { length = 1.ns, counts = Enumerable.Range(1, 2) }));
        Assert.Equal("[[1, 2], []]", ShownValue.Of(new[] { new[] { 1, 2 }, [] }));
        Assert.EndsWith(", 20, … (1,000 items in all)]", (string)ShownValue.Of(Enumerable.Range(1, 1000).ToArray()));
        Assert.EndsWith("0, …]", (string)ShownValue.Of(Endless()));

        static IEnumerable<int> Endless()
        {
            while (true)
            {
                yield return 0;
            }
        }
    }

    [Theory]
    [InlineData("statistics", "statistics.parquet", false)]
    [InlineData("statistics.parquet", "statistics.parquet", false)]
    [InlineData("σ at 1.5 GHz", "σ at 1.5 GHz.parquet", false)]
    [InlineData("../up", "__up.parquet", true)]
    [InlineData("/a\\b:c\n", "_a_b_c_.parquet", true)]
    [InlineData("nul", "_nul.parquet", true)]
    [InlineData("", "table.parquet", true)]
    public void A_table_is_saved_under_a_plain_file_name(string name, string file, bool warns)
    {
        using var workspace = new Workspace();
        var saved = new TableFiles(workspace.PathOf("out")).Write(name, Numbered(1));

        Assert.Equal((file, warns), (saved.File, saved.Warning is not null));
        Assert.Equal(["out"], workspace.Entries(""));
        Assert.Equal([file], workspace.Entries("out"));
    }

    [Fact]
    public void A_name_that_asks_for_an_unknown_format_is_saved_with_a_warning()
    {
        using var workspace = new Workspace();
        var (host, figure) = (new ScanHost(workspace), Plot.Line(Numbered(1), "number", "number"));
        host.Run(() =>
        {
            Array.ForEach(["a.eps", "at 1.5 GHz", "b.rms.html"], name => Study.Save(name, figure));
            Array.ForEach(["a.h5", "v1.25", "b.CSV", "c.parquet"], name => Study.Save(name, Numbered(1)));
            return 0;
        });

        Assert.Collection(
            host.Said.SkipLast(1),
            line => Assert.StartsWith("figure-as-html: Save(\"a.eps\") writes HTML, since .eps is no format", line),
            line => Assert.StartsWith("table-as-parquet: Save(\"a.h5\") writes Parquet, since .h5 is no format", line));
        Assert.Superset(new HashSet<string> { "a.eps.html", "a.h5.parquet" }, workspace.Entries("out").ToHashSet());
    }

    [Fact]
    public void No_table_replaces_another_or_a_file_that_was_there()
    {
        using var workspace = new Workspace();
        workspace.Write("a-3.parquet", "mine");
        var files = new TableFiles(workspace.Folder);
        var tooLong = new string('σ', 300);
        SavedTable[] saved = [.. new[] { "a", "a", "a", "A", "a-2", tooLong, tooLong + "b" }.Select((name, i) => files.Write(name, Numbered(i)))];

        Assert.Equal(["a.parquet", "a-2.parquet", "a-4.parquet", "A-5.parquet", "a-2-2.parquet"], saved[..5].Select(table => table.File));
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], saved.Select(table => workspace.ReadTable(table.File)["number"][0]));
        Assert.All(saved[1..], table => Assert.Contains(table.File, table.Warning!.Message));
        Assert.Equal("mine", workspace.ReadText("a-3.parquet"));
    }

    private static Table Numbered(int number) => Table.From([new { number }]);
}
