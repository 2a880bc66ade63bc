using System.Text;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

public sealed class NotebookTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_notebook_runs_in_order_into_tables_a_report_and_its_executed_copy_until_a_cell_fails()
    {
        var picture = Prose("![ring](attachment:ring.png)");
        picture["attachments"] = JsonNode.Parse("""{ "ring.png": { "image/png": "AAAA" } }""");
        var stale = Code("Show(\"never\");");
        stale["outputs"] = JsonNode.Parse("""[{ "output_type": "stream", "name": "stdout", "text": "stale" }]""");
        var source = Of(
            Prose("# Squares </script>\nWith $y = x^2$."),
            Code("#load \"tools.csx\"\nvar count = Param(\"count\", 2);\nConsole.WriteLine(\"before\");\nShow(\"shown\");\nConsole.Error.WriteLine(\"doubt\");\nSquare(count)"),
            Prose("not C#", "raw"),
            picture,
            Code("#help Haïssinski's equation\nvar squares = Table.From(Enumerable.Range(0, count).Select(x => new { x, y = Square(x) }));\nSave(\"squares\", squares);\nPlot.Line(squares, \"x\", \"y\")"),
            Code("Console.WriteLine(\"last\");\nthrow new InvalidOperationException(\"on purpose\");"),
            stale);
        workspace.Write("sub/tools.csx", "double Square(double x) => x * x;");
        workspace.Write("sub/study.ipynb", source);

        var finished = workspace.Run("sub/study.ipynb", "--set", "count=4", "--quiet").Expect(1, "study.ipynb, cell 6(2): error: InvalidOperationException: on purpose");

        Assert.Equal(["before", "shown", "16"], finished.Lines[..3]);
        Assert.Equal(source, workspace.ReadText("sub/study.ipynb"));
        Assert.Equal(source, workspace.ReadText("results/study/source/study.ipynb"));
        Assert.Equal(["study.ipynb", "tools.csx"], workspace.Entries("results/study/source"));
        Assert.Equal([0, 1, 4, 9], workspace.ReadTable("results/study/squares.parquet")["y"]);

        var cells = Cells(workspace.ReadText("results/study/executed.ipynb"));
        Assert.Equal([null, 1, null, null, 2, 3, null], cells.Select(cell => (int?)cell["execution_count"]));
        Assert.Equal(7, cells.Select(cell => (string)cell["id"]!).Distinct().Count());
        Assert.Equal(["stream: before\n", "display_data: shown", "stream: doubt\n", "execute_result: 16"], Outputs(cells[1]));
        Assert.Equal("raw", (string?)cells[2]["cell_type"]);
        Assert.NotNull(cells[3]["attachments"]!["ring.png"]);
        Assert.Contains("Distribution.Haissinski", cells[4]["outputs"]![0]!["text"]!.ToString());
        Assert.Contains("Plotly", (string?)cells[4]["outputs"]![1]!["data"]!["text/html"]);
        Assert.Matches(@"^stream: last\n\|error: .*cell 6\(2\)", string.Join('|', Outputs(cells[5])));
        Assert.Empty(Outputs(cells[6]));

        var report = workspace.ReadText("results/study/report.html").Split("</head><body>")[^1];
        Assert.Matches("(?s)Squares &lt;/script&gt;</h.*<math.*Square\\(count\\).*before\nshown\n16.*data:image/png;base64,AAAA.*class=\"figure", report);
        Assert.DoesNotContain("never", report);
    }

    [Fact]
    public void A_dib_runs_up_to_the_cell_that_does_not_compile_which_check_finds_at_once()
    {
        workspace.Write("study.dib", """
            #!meta

            {"kernelInfo":{"defaultKernelName":"csharp","items":[{"name":"csharp"}]}}

            #!markdown

            Some *words*.

            #!csharp

            Save("kept", Table.From([new { x = 1 }]));

            #!csharp

            var fine = Param("fine", 1);
            var broken = missing;
            """);
        workspace.Write("results/study/manifest.json", """{ "format": "blond-results", "started": "2020-01-01T00:00:00Z" }""");
        workspace.Write("results/study/executed.ipynb", "earlier");

        workspace.Run("check", "study.dib").Expect(2, "study.dib, cell 3(2,14): error CS0103");
        workspace.Run("study.dib", "--set", "fine=2").Expect(2, "The run will end at a cell that does not compile", "var broken = missing;");

        Assert.Equal("earlier", workspace.ReadText("results/study.20200101T000000Z/executed.ipynb"));
        Assert.Equal([1], workspace.ReadTable("results/study/kept.parquet")["x"]);
        Assert.Contains("<em>words</em>", workspace.ReadText("results/study/report.html"));
        Assert.Equal(["markdown", "code", "code"], Cells(workspace.ReadText("results/study/executed.ipynb")).Select(cell => (string?)cell["cell_type"]));
    }

    [Theory]
    [InlineData("", "its JSON is broken at line 1")]
    [InlineData("{\n\"cells\": [,", "its JSON is broken at line 2")]
    [InlineData("[]", "it is not a JSON object")]
    [InlineData("{}", "no \"nbformat\" number")]
    [InlineData("""{"nbformat": 3, "worksheets": []}""", "has nbformat 3")]
    [InlineData("""{"nbformat": 4, "nbformat": 4}""", "its JSON is broken")]
    [InlineData("""{"nbformat": 4}""", "no list of \"cells\"")]
    [InlineData("""{"nbformat": 4, "metadata": [], "cells": []}""", "its \"metadata\" is not a JSON object")]
    [InlineData("""{"nbformat": 4, "cells": [null]}""", "cell 1 is not a JSON object")]
    [InlineData("""{"nbformat": 4, "cells": [{"cell_type": "heading", "source": ""}]}""", "cell 1 has no \"cell_type\"")]
    [InlineData("""{"nbformat": 4, "cells": [{"cell_type": "code", "source": ["a", 1]}]}""", "cell 1 has no text")]
    [InlineData("""{"nbformat": 4, "cells": [{"cell_type": "code", "source": "\ud800"}]}""", "its JSON is broken")]
    [InlineData("""{"nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}, "cells": []}""", "It is in python")]
    [InlineData("#!csharp\n1\n#!fsharp\nlet x = 1", "Its cell 2 is in fsharp")]
    [InlineData("#!meta\n\n{ broken\n\n#!csharp\n1", "its JSON is broken")]
    public void A_malformed_notebook_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Fact]
    public void Missing_repeated_and_invalid_ids_are_mended_and_good_ones_kept()
    {
        JsonObject[] cells = [Code(""), Code(""), Code(""), Code("")];
        (cells[1]["id"], cells[2]["id"], cells[3]["id"]) = ("cell-1", "cell-1", "no spaces");

        Assert.Equal(["cell-2", "cell-1", "cell-3", "cell-4"], Parse(Of(cells)).Cells.Select(cell => (string?)cell.Json["id"]));
    }

    private static Notebook Parse(string text) => Notebook.Read(SourceFile.Of(text.StartsWith('#') ? "a.dib" : "a.ipynb", Encoding.UTF8.GetBytes(text)));
}
