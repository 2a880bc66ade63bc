namespace Blond.Workbench.Scripts;

/// <summary>A script or a notebook, ready to run.</summary>
internal interface IStudyCode
{
    string Path { get; }

    /// <summary>The script or notebook first, then what it names with <c>#load</c> and <c>#r</c>.</summary>
    IReadOnlyList<SourceFile> Sources { get; }

    /// <summary>What the compiler has to say before the run, each with its file and line.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>How many calls of <c>Scan</c> it has outside the points of others.</summary>
    int Scans { get; }

    IReadOnlyList<ParameterCall> ParameterCalls();

    /// <summary>Runs it in the current <see cref="RunContext"/>, whose observer is a <see cref="StudySession"/>.</summary>
    void Run();

    /// <summary>Tells what it threw, on any thread, as an error at one of its lines.</summary>
    StudyOutcome Describe(Exception thrown);
}
