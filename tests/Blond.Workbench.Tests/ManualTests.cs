using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Blond.Workbench.Scripts;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;

namespace Blond.Workbench.Tests;

/// <summary>Holds the README and the manual to the product.</summary>
public sealed partial class ManualTests
{
    /// <summary>What a page may use without having made it.</summary>
    private const string Familiar = "Ring ring; Bunch bunch; Simulation simulation; Table statistics, profiles, measured; Resonator mode;";

    private static readonly string Root = Checkout(AppContext.BaseDirectory);
    private static readonly MarkdownPipeline Markdown = new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    private static readonly Lazy<Script> Start = new(() => CSharpScript.Create(
        Familiar, Dialect.Options(Path.Combine(Root, "page.csx"), optimised: false, ScriptSourceResolver.Default).WithEmitDebugInformation(false)
            .WithReferences(Dialect.Preloaded.Select(path => MetadataReference.CreateFromFile(path)))));

    public static TheoryData<string> Pages => ["README.md", .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}")];

    /// <summary>Each block sees those above it, as a cell of a notebook does. Files and packages that it loads are the reader's own, and are left out.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_code_block_compiles(string page)
    {
        var script = Start.Value;
        foreach (var block in Parse(Path.Combine(Root, page)).Descendants<FencedCodeBlock>().Where(block => block.Info == "csharp"))
        {
            script = script.ContinueWith(Directive().Replace(block.Lines.ToString(), ""));
            Assert.Empty(script.GetCompilation().GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error)
                .Select(error => $"{block.Line + error.Location.GetLineSpan().StartLinePosition.Line + 2}: {error.GetMessage(CultureInfo.InvariantCulture)}"));
            Assert.Empty(Mistake.AllIn(new BoundCode(script.GetCompilation(), isOpenEnded: true)));
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_somewhere(string page)
    {
        Assert.Empty(BrokenLinks(Path.Combine(Root, page)));
        Assert.True(page == "README.md" || File.ReadAllText(Path.Combine(Root, "README.md")).Contains($"({page})", StringComparison.Ordinal), "The README does not list it.");
    }

    /// <summary>Slurm sends that signal to the steps of a job, and not to a program that the job file starts itself.</summary>
    [Fact]
    public void A_job_file_that_asks_for_a_signal_starts_the_tool_with_srun()
    {
        var blocks = Parse(Path.Combine(Root, "docs/scaling.md")).Descendants<FencedCodeBlock>().Select(block => block.Lines.ToString());
        var jobFiles = blocks.Where(text => text.Contains("--signal=TERM", StringComparison.Ordinal)).ToArray();

        Assert.Contains(jobFiles, text => text.Contains("--gpus=1", StringComparison.Ordinal));
        Assert.All(jobFiles, text => Assert.Matches("(?m)^srun .*blond-ws", text));
    }

    [Fact]
    public void The_workflow_runs_the_two_commands_of_the_README()
    {
        var firstBlock = Parse(Path.Combine(Root, "README.md")).Descendants<FencedCodeBlock>().First();
        var commands = firstBlock.Lines.ToString().Split('\n').Select(line => line.Split('#')[0].Trim());
        var workflow = File.ReadAllText(Path.Combine(Root, ".github/workflows/readme.yml"));

        Assert.Equal(commands, Regex.Matches(workflow, "- run: (.*)").Select(step => step.Groups[1].Value));
    }

    [Fact]
    public void The_generated_Python_classes_are_current()
    {
        var stored = File.ReadAllText(Path.Combine(Root, Python.PythonModule.Path)).ReplaceLineEndings("\n");
        Assert.True(stored == Python.PythonModule.Text(), $"{Python.PythonModule.Path} is out of date. Run: {Python.PythonModule.Command}");
    }

    [Fact]
    public void The_generated_pages_are_current()
    {
        var manual = Path.Combine(Root, "docs");
        var pages = Reference.Pages.All();
        bool IsCurrent(string name)
        {
            var path = Path.Combine(manual, name);
            return File.Exists(path) && File.ReadAllText(path).ReplaceLineEndings("\n") == pages[name];
        }

        string[] stale = [.. pages.Keys.Where(name => !IsCurrent(name))];
        Assert.True(stale.Length == 0, $"Out of date in docs/: {string.Join(", ", stale)}. Run: {Reference.Pages.Command}");

        var stored = Directory.GetFiles(Path.Combine(manual, "reference")).Select(path => $"reference/{Path.GetFileName(path)}");
        Assert.Empty(stored.Except(pages.Keys));
        Assert.Empty(pages.Keys.SelectMany(name => BrokenLinks(Path.Combine(manual, name))));
    }

    [Fact]
    public void The_README_shows_the_study_that_its_first_command_runs()
    {
        var blocks = Parse(Path.Combine(Root, "README.md")).Descendants<FencedCodeBlock>().ToArray();
        var study = File.ReadAllText(Path.Combine(Root, "studies", "first-study.csx")).ReplaceLineEndings("\n");

        Assert.Contains(" studies/first-study.csx ", blocks[0].Lines.Lines[0].ToString());
        Assert.Equal(study.TrimEnd(), blocks.First(block => block.Info == "csharp").Lines.ToString());
    }

    [Fact]
    public void The_gallery_has_a_small_picture_of_every_study()
    {
        var pictures = Parse(Path.Combine(Root, "docs", "gallery.md")).Descendants<LinkInline>().Where(link => link.IsImage);
        var studies = Directory.GetFiles(Path.Combine(Root, "studies")).Select(path => $"pictures/{Path.GetFileNameWithoutExtension(path)}.png");

        Assert.Equal(studies.Order(), pictures.Select(link => link.Url).Order());
        Assert.All(Directory.GetFiles(Path.Combine(Root, "docs", "pictures")), path => Assert.InRange(new FileInfo(path).Length, 1, 100_000));
    }

    [Fact]
    public void The_notices_name_every_package_that_is_shipped()
    {
        var packages = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "workbench", "packages.lock.json")))!["dependencies"]!["net10.0"]!.AsObject();
        var notices = File.ReadAllText(Path.Combine(Root, "THIRD-PARTY-NOTICES.md"));

        Assert.All(packages.Where(package => (string?)package.Value!["type"] != "Project"), package => Assert.Contains($"| {package.Key} |", notices));
    }

    private static IEnumerable<string> BrokenLinks(string path)
    {
        bool Exists(string link)
        {
            var parts = link.Split('#');
            var target = parts[0].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path)!, parts[0]);
            return Path.Exists(target) && (parts.Length == 1 || Parse(target).Descendants<HeadingBlock>().Any(heading => heading.GetAttributes().Id == parts[1]));
        }

        var links = Parse(path).Descendants<LinkInline>().Select(link => link.Url!);
        return links.Where(link => !link.Contains("://", StringComparison.Ordinal) && !Exists(link));
    }

    private static string Checkout(string folder) => File.Exists(Path.Combine(folder, "Blond.Workbench.sln")) ? folder : Checkout(Path.GetDirectoryName(folder)!);

    private static MarkdownDocument Parse(string path) => Markdig.Markdown.Parse(File.ReadAllText(path), Markdown);

    [GeneratedRegex("^#(?:r|load) .*", RegexOptions.Multiline)]
    private static partial Regex Directive();
}
