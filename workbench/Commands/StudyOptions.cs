using System.CommandLine;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary>A compiled script, and how the command line asks for it to be run.</summary>
internal sealed record StudyRequest(IStudyCode Script, ParameterSet Parameters, int? Threads, bool Quiet);

/// <summary>The arguments of every command that executes a script.</summary>
internal sealed class StudyOptions
{
    private readonly Argument<string?> script = new("study.csx")
    {
        Description = "The study: a C# script, or a notebook (.ipynb or .dib).",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Give a Param a value, such as turns=1e5 or voltage=6.MV. May be repeated.",
        HelpName = "name=value",
    };

    private readonly Option<bool> quiet = new("--quiet")
    {
        Description = "Print no progress and no notes. Warnings and errors are still printed.",
    };

    private readonly Option<bool> debug = new("--debug")
    {
        Description = "Compile the script unoptimised, so that every error has its line.",
    };

    public StudyOptions(Command command)
    {
        command.Arguments.Add(script);
        foreach (var option in new Option[] { set, ThreadsOption.Create(), EngineOption.Create(), quiet, debug })
        {
            command.Options.Add(option);
        }
    }

    /// <summary>Compiles the script and checks the settings against it. Nothing is run, and no results are touched.</summary>
    public StudyRequest Read(ParseResult parsed, JobPart? job = null)
    {
        var path = parsed.GetValue(script) ?? throw new InputException(
            $"No study is named. Give a script, as in {CommandLine.ToolName} study.csx, or see {CommandLine.ToolName} --help.");
        var settings = Settings(parsed.GetValue(set) ?? []);
        var threads = ThreadsOption.Read(parsed);
        var code = job is null
            ? ScriptLoader.Load(path, parsed.GetValue(debug))
            : FrozenScript.Read(Path.Combine(job.Results, Submission.FolderName), parsed.GetValue(debug));
        var parameters = new ParameterSet(settings, code.ParameterCalls());
        return new StudyRequest(code, parameters, threads, parsed.GetValue(quiet));
    }

    public static Dictionary<string, string> Settings(string[] assignments)
    {
        Dictionary<string, string> settings = [];
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw new InputException(
                    $"--set {assignment} lacks a name or a value. Write --set name=value, with no space around the '='.");
            }

            if (!settings.TryAdd(name, value) && settings[name] != value)
            {
                throw new InputException($"--set {name} is given twice, as {settings[name]} and as {value}. Keep one.");
            }
        }

        return settings;
    }
}
