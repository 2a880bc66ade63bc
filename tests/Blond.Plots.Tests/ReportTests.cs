using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Blond.Plots.Tests;

public partial class ReportTests
{
    [Fact]
    public void Items_keep_their_order_and_a_page_without_figures_has_no_script()
    {
        var report = new Report("Study");
        report.AddHeading("first");
        report.AddShown("second");
        report.AddShown("third");
        report.AddTable(Tables.Of([1], [2]), "fourth");
        report.AddWarnings(new Warning("fifth", "Doubtful.", 7));
        report.AddError("sixth");
        report.AddFacts("seventh", [("eighth", "ninth")]);
        report.AddSource("tenth", "eleventh");
        Assert.Matches("(?s)first.*second\nthird.*fourth.*fifth at turn 7.*sixth.*seventh.*eighth.*ninth.*<details>.*tenth.*eleventh", Html(report));
        Assert.DoesNotContain("<script", Html(report), StringComparison.Ordinal);
    }

    [Fact]
    public void Markup_in_any_text_stays_text()
    {
        const string text = Gallery.Markup;
        var (report, table) = (new Report(text), new Table(Column.Numbers(text, text, [1]), Column.Texts("cell", [text])) { Description = text });
        report.AddHeading(text);
        report.AddShown(text);
        report.AddTable(table);
        report.AddWarnings(new Warning(text, text));
        report.AddWarnings([.. Enumerable.Repeat(new Warning(text, text), 3)]);
        report.AddError(text);
        report.AddFacts(text, [(text, text)]);
        report.AddSource(text, text);
        report.AddShown(Plot.Line(table, text, text, group: "cell", title: text));
        report.AddShown(Plot.Heatmap(table, text, text, text));
        var html = Html(report);
        Assert.DoesNotContain("bold</b>", html, StringComparison.Ordinal);
        Assert.DoesNotContain("u003cb>", html, StringComparison.Ordinal);
        Assert.Equal(2, html.Split("* plotly.js v").Length);
    }

    [Fact]
    public void Markup_stays_text_in_a_notebook_and_in_the_page_of_one_figure()
    {
        const string text = Gallery.Markup;
        var (notebook, table) = (new NotebookHtml(), new Table(Column.Numbers(text, text, [1]), Column.Texts("cell", [text])) { Description = text });
        var figure = Plot.Overlay([Plot.Line(table, text, text, group: "cell", title: text)], string.Join(' ', text, text), text, text);
        string[] pages = [.. new object[] { text, table, new Description($"{text}\n  {text}"), figure }.Select(notebook.Of), Encoding.UTF8.GetString(FigureFile.Of(figure, ".html", null, null, null).Content)];
        Assert.All(pages, html =>
        {
            Assert.Contains("bold&lt;/b&gt;", html, StringComparison.Ordinal);
            Assert.DoesNotMatch("bold(<|.u003c)/b>", html);
        });
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void Dollar_signs_in_a_title_stay_text_on_a_page_with_MathJax()
    {
        var report = new Report("Prices");
        report.AddShown(Plot.Line(Tables.Of([1], [2]), "x", "y", title: "from $5 to $6"));
        const string mathJax = "<script>window.MathJax = { version: '2.7', Hub: { Config() {}, Configured() {}, Queue() {} } }</script>";
        var drawn = Assert.Single(Chromium.Figures(Html(report).Replace("<title>Prices", mathJax + "<title>Prices", StringComparison.Ordinal)));
        Assert.Contains(">from $5 to $6</text>", drawn, StringComparison.Ordinal);
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void A_notebook_that_runs_a_copy_of_each_script_at_the_end_of_the_output_draws_every_figure()
    {
        // As VS Code does it. The output with the library comes last, as when the first figure is scrolled into view late.
        var notebook = new NotebookHtml();
        string[] outputs = [.. new[] { "first", "second" }.Select(title => notebook.Of(Plot.Line(Tables.Of([1], [2]), "x", "y", title: title)))];
        var drawn = Chromium.Figures($$"""
            <!DOCTYPE html><html><head><meta charset="utf-8"></head><body><script>
            for (const html of {{JsonSerializer.Serialize(outputs.Reverse())}}) {
              const output = document.body.appendChild(document.createElement("div"));
              output.innerHTML = html + "<p>another element</p>";
              for (const script of [...output.querySelectorAll("script")]) {
                const copy = Object.assign(document.createElement("script"), { text: script.text });
                output.appendChild(copy).remove();
                script.remove();
              }
            }
            </script>
            """);
        Assert.Equal(["second", "first"], drawn.Select(html => Regex.Match(html, "class=\"gtitle\"[^>]*>(\\w+)").Groups[1].Value));
    }

    [Fact]
    public void Many_warnings_are_folded_to_a_line_for_each_code_and_none_is_lost()
    {
        var report = new Report("");
        report.AddWarnings([.. Enumerable.Range(1, 20).Select(turn => new Warning("often", "Again.", turn)), new("rare", "Once.")]);
        string[] folds = Html(report).Split("<details>")[1..];
        Assert.Equal([20, 1], folds.Select(fold => fold.Split("<p>").Length - 1));
        Assert.Matches("^<summary>.*rare.*Once.*</summary>", folds[1]);
    }

    [Theory]
    [InlineData(400_788_731.123, 400_788_733.456, "400788731", "400788733")]
    [InlineData(26658.883, 1234567, "26658.883", "1234567")]
    [InlineData(Math.PI, 1.15e11, "3.14159", "1.15e11")]
    [InlineData(0.1 + 0.2, 0.3, "0.3", "0.3")]
    [InlineData(double.NaN, double.PositiveInfinity, "NaN", "Infinity")]
    public void A_table_shows_typed_numbers_whole_and_tells_close_numbers_apart(double first, double second, string shown, string below)
    {
        var html = Blond.Html.Of(new Table(Column.Numbers("x", "", [first, second])));
        Assert.Contains($"<td>{shown}</td></tr>\n<tr><td>{below}</td>", html, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_that_is_wider_than_the_page_goes_on_below_with_numbered_rows()
    {
        var table = new Table(Enumerable.Range(0, 12).Select(i => Column.Numbers($"c{i}", "", [-1.23456e-10, i])));
        string[] blocks = Blond.Html.Of(table).Split("<table>")[1..];
        Assert.Equal(2, blocks.Length);
        Assert.All(blocks, block => Assert.Matches("(?s)<th>row</th>.*<tr><td>0</td>.*<tr><td>1</td>", block));
        Assert.Equal(table.Columns.Select(column => column.Name), Regex.Matches(string.Concat(blocks), @"<th>(c\d+)").Select(name => name.Groups[1].Value));
    }

    [Fact]
    public void A_long_table_shows_its_ends_as_they_were_when_it_was_added()
    {
        var (report, column) = (new Report(""), Column.WholeNumbers("turn", "", Enumerable.Range(0, 100_000).Select(turn => (long)turn)));
        report.AddTable(new(column));
        column.Add(-1);
        Assert.Matches("(?s)100,000 rows.*<td>49</td></tr>\n<tr><td>…</td></tr>\n<tr><td>99950</td>.*<td>99999</td></tr>\n</tbody>", Html(report));
    }

    [Fact]
    public void The_numbers_in_the_page_are_in_the_unit_of_their_axis()
    {
        var table = new Table(Column.Numbers("dt", "s", [1.ns, 2.5.ns]), Column.Numbers("dE", "eV", [-30.MeV, double.NaN]));
        using var json = JsonDocument.Parse(PlotlyChart.Json(Plot.Line(table, "dt", "dE")));
        double[] Values(string axis) => MemoryMarshal.Cast<byte, double>(json.RootElement.GetProperty("data")[0].GetProperty(axis).GetProperty("bdata").GetBytesFromBase64()).ToArray();
        string? Label(string axis) => json.RootElement.GetProperty("layout").GetProperty(axis).GetProperty("title").GetProperty("text").GetString();
        Assert.Equal(("Δt [ns]", "ΔE [MeV]"), (Label("xaxis"), Label("yaxis")));
        Assert.Equal(2.5, Values("x")[1], 1e-14);
        Assert.Equal([-30, double.NaN], Values("y"));
    }

    [Fact]
    public void Plotly_loads_only_when_a_figure_is_written()
    {
        var context = new WatchedContext();
        var copy = context.LoadFromAssemblyPath(typeof(Plot).Assembly.Location);
        var figure = copy.GetType("Blond.Plot")!.GetMethod("Line")!.Invoke(null, [Tables.Of([1], [2]), "x", "y", null, null, false, false]);
        var report = Activator.CreateInstance(copy.GetType("Blond.Report")!, "")!;
        void Call(string method, object? argument) => report.GetType().GetMethod(method)!.Invoke(report, [argument]);
        Call("Write", Stream.Null);
        Call("AddShown", figure);
        Assert.DoesNotContain("Plotly.NET", context.Requested);
        Call("Write", Stream.Null);
        Assert.Contains("Plotly.NET", context.Requested);
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void Chromium_draws_every_kind_of_figure_offline_without_a_console_message()
    {
        var (report, figures) = (new Report("Gallery"), Gallery.Figures().ToList());
        figures.ForEach(report.AddShown);
        var drawn = Chromium.Figures(Html(report));
        Assert.Equal(figures.Count, drawn.Length);
        Assert.All(drawn, html => Assert.Matches(Marks(), html));
        Assert.Contains(">&lt;/script&gt;&lt;!--&lt;b&gt;bold&lt;/b&gt; &amp; &lt;a href=\"x\"&gt;link&lt;/a&gt;</text>", string.Concat(drawn), StringComparison.Ordinal);
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void The_play_button_runs_an_animation_to_its_last_frame()
    {
        var simulation = new Simulation(Presets.LhcInjection with { Apertures = [Aperture.Time(0, 2.ns)] }, new Bunch { Intensity = 0, Distribution = Distribution.Particles([1.ns, 1.2.ns, 3.ns], [0, 0, 0]) });
        var particles = simulation.Record(Probe.Particles());
        simulation.Run(3);
        var report = new Report("Animation");
        report.AddShown(Plot.Animation(particles));

        // The browser's virtual clock runs timers, but draws no frames of its own.
        const string clock = "<script>window.requestAnimationFrame = next => setTimeout(next, 16); window.cancelAnimationFrame = clearTimeout</script>";
        const string press = "<script>setTimeout(() => document.querySelector('.updatemenu-button').dispatchEvent(new MouseEvent('click')), 500)</script>";
        var played = Assert.Single(Chromium.Figures(Html(report).Replace("<title>Animation", clock + "<title>Animation", StringComparison.Ordinal) + press)).Split("<script>")[0];
        Assert.Equal(2, played.Split("class=\"point\"").Length - 1);
        Assert.Matches("class=\"slider-label\"[^>]*text-anchor=\"(?!middle)[^>]*>turn 3,", played);
    }

    private static string Html(Report report)
    {
        using var stream = new MemoryStream();
        report.Write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    [GeneratedRegex("class=\"js-line\" d=\"M|class=\"point\"|<image |to draw</text>")]
    private static partial Regex Marks();

    private sealed class WatchedContext : AssemblyLoadContext
    {
        public List<string?> Requested { get; } = [];

        protected override System.Reflection.Assembly? Load(System.Reflection.AssemblyName assemblyName)
        {
            Requested.Add(assemblyName.Name);
            return null;
        }
    }
}
