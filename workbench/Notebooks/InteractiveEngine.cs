using System.Reflection;
using System.Text;
using Blond.Workbench.Reference;
using Blond.Workbench.Scripts;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Scripting;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;
using Microsoft.DotNet.Interactive.Formatting;

namespace Blond.Workbench.Notebooks;

/// <summary>The cell engine, on .NET Interactive's C# kernel.</summary>
/// <remarks>
/// The version of that package is pinned. It has no public way to optimise, check overflow or keep line numbers, so two of
/// its private fields are set here, and a third is read.
/// </remarks>
internal sealed class InteractiveEngine : ICellEngine
{
    private const string NoFormat = "application/x-unformatted";

    private readonly Lock gate = new();
    private readonly CSharpKernel kernel = new();
    private readonly CellCompiler compiler;
    private SourceFile[] sources = [];
    private (TextWriter Out, TextWriter Error) console;

    // To format a cell's value, the kernel would walk through every property, the particles of a simulation included.
    // So it gets a format that does nothing.
    static InteractiveEngine()
    {
        Formatter.SetPreferredMimeTypesFor(typeof(object), NoFormat);
        Formatter.Register<object>((_, _) => { }, NoFormat);
    }

    /// <summary>Takes seconds, since it loads the compiler.</summary>
    /// <param name="folder">What the paths in <c>#load</c> and <c>#r</c> start from.</param>
    /// <param name="optimised">Unoptimised code is slower, and knows the line of every error.</param>
    public InteractiveEngine(string folder, bool optimised = true)
    {
        compiler = new CellCompiler(Path.GetFullPath(folder), optimised);
        kernel.AddAssemblyReferences(Dialect.Shipped);

        // The kernel diverts the console for each command. This puts back the host's console, which Send has noted.
        kernel.AddMiddleware((command, context, next) =>
        {
            Console.SetOut(console.Out);
            Console.SetError(console.Error);
            return next(command, context);
        });

        // An empty cell goes first, since the kernel keeps no variable of a first cell that throws, and completes nothing
        // before a first cell.
        Submit(";", compiler.Options("start", isFirst: true));
    }

    public CellResult Execute(string code, string name, RunContext context)
    {
        lock (gate)
        {
            using var entered = context.Enter();
            try
            {
                var cell = compiler.Prepare(kernel.ScriptState.Script, code, name);
                foreach (var warning in cell.Check())
                {
                    context.Observer?.Warned(new Warning(WarningCode.Compiler, warning));
                }

                sources = [.. sources, SourceFile.Of(cell.Path, Encoding.UTF8.GetBytes(code)), .. cell.Loaded];
                Libraries.Offer(cell.Loaded);
                if (context.Cancellation.IsCancellationRequested)
                {
                    return new CellResult(new StudyOutcome(StudyStatus.Interrupted));
                }

                var result = Run(cell, context.Cancellation);
                foreach (var topic in HelpLines.Topics(code))
                {
                    Console.WriteLine(CellHelp.On(topic, this));
                }

                return result;
            }
            catch (CompileException refusal)
            {
                return new CellResult(new StudyOutcome(StudyStatus.Refused, refusal.Message));
            }
        }
    }

    public CellSurvey Survey(IEnumerable<(string Code, string Name)> cells)
    {
        lock (gate)
        {
            return compiler.Survey(kernel.ScriptState.Script, cells);
        }
    }

    public StudyOutcome Describe(Exception thrown, string path)
    {
        var howToDebug = compiler.IsOptimised ? "Start blond-ws with --debug to see it." : null;
        return ScriptFailure.Describe(thrown, path, sources, IsCell, howToDebug);
    }

    public Completions Complete(string code, int position)
    {
        lock (gate)
        {
            var columns = new ColumnCompletion(name => kernel.ScriptState.GetVariable(name)?.Value);
            return columns.At(code, position) ?? CompleteName(code, position);
        }
    }

    public string? Inspect(string code, int position)
    {
        var hover = Ask<HoverTextProduced>(new RequestHoverText(code, PlaceOf(code, position)));
        var text = Documentation.Plain(hover?.Content.FirstOrDefault()?.Value);
        return text.Length > 0 ? text : null;
    }

    public SignatureHelp Signatures(string code, int position)
    {
        // The kernel finds no call that ends in a comma or a space, so a bracket is added to close the call.
        var help = Ask<SignatureHelpProduced>(new RequestSignatureHelp(code + ")", PlaceOf(code, position)));
        List<Signature> overloads = [];
        foreach (var overload in help?.Signatures ?? [])
        {
            string[] parameters = [.. overload.Parameters.Select(parameter => parameter.Label)];
            overloads.Add(Documentation.Signature(overload.Label, overload.Documentation?.Value, parameters));
        }

        return new SignatureHelp(overloads, help?.ActiveSignatureIndex ?? 0, help?.ActiveParameterIndex ?? 0);
    }

    public bool IsComplete(string code)
    {
        var options = new CSharpParseOptions(LanguageVersion.Latest, kind: Microsoft.CodeAnalysis.SourceCodeKind.Script);
        return SyntaxFactory.IsCompleteSubmission(SyntaxFactory.ParseSyntaxTree(code, options));
    }

    public void Dispose() => kernel.Dispose();

    private static FieldInfo Field(string name) =>
        typeof(CSharpKernel).GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)!;

    private static LinePosition PlaceOf(string code, int position)
    {
        var lines = Microsoft.CodeAnalysis.Text.SourceText.From(code).Lines;
        return LinePosition.FromCodeAnalysisLinePosition(lines.GetLinePosition(position));
    }

    // Roslyn begins the name of every cell's assembly with these two characters.
    private static bool IsCell(Assembly assembly) => assembly.FullName?.StartsWith("ℛ*", StringComparison.Ordinal) == true;

    private Completions CompleteName(string code, int position)
    {
        var start = position;
        while (start > 0 && SyntaxFacts.IsIdentifierPartCharacter(code[start - 1]))
        {
            start--;
        }

        var typed = code[start..position];
        var offered = Ask<CompletionsProduced>(new RequestCompletions(code, PlaceOf(code, position)))?.Completions ?? [];
        var matching = offered
            .Select(item => new Completion(item.FilterText ?? item.DisplayText, item.Kind ?? ""))
            .Where(item => item.Text.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
            .DistinctBy(item => item.Text)
            .OrderBy(Rank);
        return new Completions(start, [.. matching]);
    }

    /// <summary>The user's variables come first, then the library's names, then those of C# and .NET.</summary>
    private int Rank(Completion item)
    {
        if (kernel.ScriptState.GetVariable(item.Text) is not null)
        {
            return 0;
        }

        if (item.IsOfEveryObject)
        {
            return 3;
        }

        return Catalogue.Words.Contains(item.Text) ? 1 : 2;
    }

    private CellResult Run(PreparedCell cell, CancellationToken cancellation)
    {
        StudyScans.Current.Study.Sites = new(() => ScanSites.Find(cell.Script.GetCompilation()));
        var before = kernel.ScriptState;
        var failure = Submit(cell.RewriteCellReads(), cell.Options).OfType<CommandFailed>().FirstOrDefault();
        var after = kernel.ScriptState;
        var hasRun = after != before;
        if (failure is null)
        {
            var status = cancellation.IsCancellationRequested ? StudyStatus.Interrupted : StudyStatus.Completed;
            return new CellResult(new StudyOutcome(status), hasRun ? after.ReturnValue : null);
        }

        if (hasRun && after.Exception is not null)
        {
            // The variables of a cell that failed live on, but the kernel would leave them out of its completions.
            var workspace = Field("_workspace").GetValue(kernel)!;
            var updateWorkspace = workspace.GetType().GetMethod("UpdateWorkspaceAsync")!;
            var updating = (Task)updateWorkspace.Invoke(workspace, [after])!;
            updating.GetAwaiter().GetResult();
        }

        return new CellResult(OutcomeOf(failure, cell, cancellation));
    }

    private StudyOutcome OutcomeOf(CommandFailed failure, PreparedCell cell, CancellationToken cancellation)
    {
        if (failure.Exception is null)
        {
            return new StudyOutcome(StudyStatus.Refused, $"{ShortPath.Of(cell.Path)}: error: {failure.Message}");
        }

        if (cancellation.IsCancellationRequested && failure.Exception.GetBaseException() is OperationCanceledException)
        {
            return new StudyOutcome(StudyStatus.Interrupted);
        }

        return Describe(failure.Exception, cell.Path);
    }

    private IReadOnlyList<KernelEvent> Submit(string code, ScriptOptions options)
    {
        // On finding itself in another directory, the kernel would put resolvers of its own into the options.
        Field("_workingDirectory").SetValue(kernel, Directory.GetCurrentDirectory());
        Field("_scriptOptions").SetValue(kernel, options);
        return Send(new SubmitCode(code));
    }

    private T? Ask<T>(KernelCommand question) => Send(question).OfType<T>().FirstOrDefault();

    // The kernel is given no cancellation token: cancelled by one, it would return while the cell runs on.
    private IReadOnlyList<KernelEvent> Send(KernelCommand command)
    {
        lock (gate)
        {
            console = (Console.Out, Console.Error);
            return kernel.SendAsync(command).GetAwaiter().GetResult().Events;
        }
    }
}
