using System.Reflection;
using System.Text;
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
/// <remarks>That package is pinned. It has no public way to optimise, check overflow or keep line numbers, so two of its private fields are set here, and a third is read.</remarks>
internal sealed class InteractiveEngine : ICellEngine
{
    private const string NoFormat = "application/x-unformatted";

    private readonly Lock gate = new();
    private readonly CSharpKernel kernel = new();
    private readonly CellCompiler compiler;
    private SourceFile[] sources = [];
    private (TextWriter Out, TextWriter Error) console;

    // The kernel would walk through every property of a cell's value, the particles of a simulation included.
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
        compiler = new(Path.GetFullPath(folder), optimised);
        kernel.AddAssemblyReferences(Dialect.Shipped);

        // The kernel diverts the console for each command. The host decides where that goes.
        kernel.AddMiddleware((command, context, next) =>
        {
            Console.SetOut(console.Out);
            Console.SetError(console.Error);
            return next(command, context);
        });

        // The kernel keeps no variable of a first cell that throws, and completes nothing before a first cell.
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
                    context.Observer?.Warned(new("compiler", warning));
                }

                sources = [.. sources, SourceFile.Of(cell.Path, Encoding.UTF8.GetBytes(code)), .. cell.Loaded];
                Libraries.Offer(cell.Loaded);
                return context.Cancellation.IsCancellationRequested ? new(new(StudyStatus.Interrupted)) : Run(cell, context.Cancellation);
            }
            catch (CompileException refusal)
            {
                return new(new(StudyStatus.Refused, refusal.Message));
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

    public StudyOutcome Describe(Exception thrown, string path) =>
        ScriptFailure.Describe(thrown, path, sources, IsCell, compiler.IsOptimised ? "Start blond-ws with --debug to see it." : null);

    public Completions Complete(string code, int position)
    {
        var start = position;
        while (start > 0 && SyntaxFacts.IsIdentifierPartCharacter(code[start - 1]))
        {
            start--;
        }

        var typed = code[start..position];
        var offered = Ask<CompletionsProduced>(new RequestCompletions(code, PlaceOf(code, position)))?.Completions ?? [];
        return new(start, [.. offered.Select(item => new Completion(item.FilterText ?? item.DisplayText, item.Kind ?? ""))
            .Where(item => item.Text.StartsWith(typed, StringComparison.OrdinalIgnoreCase)).DistinctBy(item => item.Text)]);
    }

    public string? Inspect(string code, int position) =>
        Documentation.Plain(Ask<HoverTextProduced>(new RequestHoverText(code, PlaceOf(code, position)))?.Content.FirstOrDefault()?.Value) is { Length: > 0 } text ? text : null;

    public SignatureHelp Signatures(string code, int position)
    {
        // The kernel finds no call that ends in a comma or a space, so a bracket closes it.
        var help = Ask<SignatureHelpProduced>(new RequestSignatureHelp(code + ")", PlaceOf(code, position)));
        var overloads = (help?.Signatures ?? []).Select(overload => Documentation.Signature(overload.Label, overload.Documentation?.Value, [.. overload.Parameters.Select(parameter => parameter.Label)]));
        return new([.. overloads], help?.ActiveSignatureIndex ?? 0, help?.ActiveParameterIndex ?? 0);
    }

    public bool IsComplete(string code) =>
        SyntaxFactory.IsCompleteSubmission(SyntaxFactory.ParseSyntaxTree(code, new CSharpParseOptions(LanguageVersion.Latest, kind: Microsoft.CodeAnalysis.SourceCodeKind.Script)));

    public void Dispose() => kernel.Dispose();

    private static FieldInfo Field(string name) => typeof(CSharpKernel).GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)!;

    private static LinePosition PlaceOf(string code, int position) =>
        LinePosition.FromCodeAnalysisLinePosition(Microsoft.CodeAnalysis.Text.SourceText.From(code).Lines.GetLinePosition(position));

    // Roslyn names the assemblies of a script's submissions so.
    private static bool IsCell(Assembly assembly) => assembly.FullName?.StartsWith("ℛ*", StringComparison.Ordinal) == true;

    private CellResult Run(PreparedCell cell, CancellationToken cancellation)
    {
        var before = kernel.ScriptState;
        var failure = Submit(cell.Code, cell.Options).OfType<CommandFailed>().FirstOrDefault();
        var state = kernel.ScriptState;
        if (failure is null)
        {
            return new(new(cancellation.IsCancellationRequested ? StudyStatus.Interrupted : StudyStatus.Completed), state == before ? null : state.ReturnValue);
        }

        if (state != before && state.Exception is not null)
        {
            // The variables of a cell that failed live on, but the kernel would leave them out of its completions.
            var workspace = Field("_workspace").GetValue(kernel)!;
            ((Task)workspace.GetType().GetMethod("UpdateWorkspaceAsync")!.Invoke(workspace, [state])!).GetAwaiter().GetResult();
        }

        return new(
            failure.Exception is null ? new(StudyStatus.Refused, $"{ShortPath.Of(cell.Path)}: error: {failure.Message}")
            : cancellation.IsCancellationRequested && failure.Exception.GetBaseException() is OperationCanceledException ? new(StudyStatus.Interrupted)
            : Describe(failure.Exception, cell.Path));
    }

    private IReadOnlyList<KernelEvent> Submit(string code, ScriptOptions options)
    {
        // On finding itself in another directory, the kernel would put resolvers of its own into the options.
        Field("_workingDirectory").SetValue(kernel, Directory.GetCurrentDirectory());
        Field("_scriptOptions").SetValue(kernel, options);
        return Send(new SubmitCode(code));
    }

    private T? Ask<T>(KernelCommand question) => Send(question).OfType<T>().FirstOrDefault();

    // It is given no token: cancelled by one, the kernel would return while the cell runs on.
    private IReadOnlyList<KernelEvent> Send(KernelCommand command)
    {
        lock (gate)
        {
            console = (Console.Out, Console.Error);
            return kernel.SendAsync(command).GetAwaiter().GetResult().Events;
        }
    }
}
