namespace Blond.Workbench.Scripts;

/// <summary>
/// The file <c>jobs/script.json</c>: a study's code as it was submitted. Jobs may start days later, and by then the script
/// may have been edited for the next study.
/// </summary>
internal static class FrozenScript
{
    public static void Write(string jobsFolder, IStudyCode code) => StoredJson.Write(PathIn(jobsFolder), StoredScript.Of(code));

    public static IStudyCode Read(string jobsFolder, bool debug)
    {
        var path = PathIn(jobsFolder);
        var json = File.Exists(path) ? File.ReadAllBytes(path) : [];

        // Reading the heading refuses a file of a later version.
        var isKnownFormat = StoredJson.Parse<StoredHeading>(json, StoredScript.Heading, path) is not null;
        var stored = isKnownFormat ? StoredScript.Parse(json) : null;
        if (stored is null || stored.Sources.Count == 0)
        {
            throw new InputException($"The submitted script {path} is missing or damaged. Submit the study again with --resume.");
        }

        return stored.ToCompiledScript(optimised: !debug) ?? ScriptLoader.Load(stored.Sources[0], debug);
    }

    private static string PathIn(string jobsFolder) => Path.Combine(jobsFolder, Submission.ScriptFile);
}
