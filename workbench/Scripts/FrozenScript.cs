namespace Blond.Workbench.Scripts;

/// <summary>The file <c>jobs/script.json</c>: a study's code as it was submitted. Jobs may start days later, and by then the script may have been edited for the next study.</summary>
internal static class FrozenScript
{
    private const string FileName = Submission.ScriptFile;
    private static readonly StoredHeading Known = new("blond-script", 2);

    public static void Write(string jobsFolder, IStudyCode code) => StoredJson.Write(
        Path.Combine(jobsFolder, FileName),
        new Stored(Known.Format, Known.FormatVersion, code.Sources, code is CompiledScript script ? new(script.Image, script.Parameters, script.Warnings) : null));

    public static IStudyCode Read(string jobsFolder, bool debug) => StoredJson.Read<Stored>(Path.Combine(jobsFolder, FileName), Known) switch
    {
        { Compiled: { } compiled } stored => new CompiledScript
        {
            Image = compiled.Image,
            Sources = stored.Sources,
            Parameters = compiled.Parameters,

            // It was needed only to submit the jobs.
            Scans = 0,
            Warnings = compiled.Warnings,
            IsOptimised = !debug,
        },
        { Sources: [var notebook, ..] } => ScriptLoader.Load(notebook, debug),
        _ => throw new InputException($"The submitted script {Path.Combine(jobsFolder, FileName)} is missing or damaged. Submit the study again with --resume."),
    };

    private sealed record Compiled(byte[] Image, IReadOnlyList<ParameterSite> Parameters, IReadOnlyList<string> Warnings);

    // A notebook is compiled as it runs.
    private sealed record Stored(string Format, int FormatVersion, IReadOnlyList<SourceFile> Sources, Compiled? Compiled);
}
