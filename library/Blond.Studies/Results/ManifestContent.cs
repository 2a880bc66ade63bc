using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Blond;

/// <summary>The fields of a run's <see cref="Manifest"/>, in the order in which they are written.</summary>
internal static class ManifestContent
{
    public static JsonObject Of(StudyRun run)
    {
        var shareable = run.Shareable;
        var parameters = run.Parameters.Read;
        var parametersSet = parameters.Where(parameter => parameter.IsSet);
        var parametersWithFullPaths = parameters.Where(parameter => Shareable.IsFullPath(parameter.Value as string));
        var filesByPackage = run.Code.Where(file => file.Package is not null).GroupBy(file => file.Package!);
        return new JsonObject
        {
            ["format"] = Manifest.FormatName,
            ["format_version"] = Manifest.FormatVersion,
            ["study"] = run.Name,
            ["status"] = run.Outcome.StatusName,
            ["error"] = DescribeError(shareable.Of(run.Outcome)),
            ["tool_version"] = Manifest.ToolVersion,
            ["arguments"] = List(run.Arguments, argument => shareable.Text(argument)),
            ["engine"] = run.ScanSettings.Engine,
            ["converge"] = DescribeVariation(run),
            ["started"] = run.Started.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
            ["resumed"] = run.Resumed,
            ["parameters"] = Map(parameters, parameter => parameter.Name, parameter => DescribeValue(parameter.Value, shareable)),
            ["parameters_set"] = List(parametersSet, parameter => parameter.Name),
            ["parameters_with_full_paths"] = List(parametersWithFullPaths, parameter => parameter.Name),
            ["machine"] = DescribeMachine(),
            ["timings"] = DescribeTimings(run),
            ["totals"] = DescribeTotals(run.Simulations),
            ["simulations"] = List(run.Simulations.Listed, DescribeSimulation),
            ["warnings"] = List(run.Warnings.Listed, entry => DescribeWarning(shareable.Of(entry.Key), count: entry.Value)),
            ["warnings_unlisted"] = Map(run.Warnings.Unlisted, entry => entry.Key, entry => entry.Value),
            ["packages"] = List(filesByPackage, files => DescribePackage(files.Key, files)),
            ["script_folder_hash"] = Digest.Of(Path.GetDirectoryName(run.Code[0].Path)),
            ["sources"] = List(run.Sources.Files, DescribeSource),
            ["tables"] = List(run.Tables, DescribeTable),
            ["unsaved_recordings"] = List(run.Rescued, recording => DescribeRecording(recording, run)),
            ["scans"] = List(run.Scans.Begun, DescribeScan),
            ["figures"] = List(run.Figures, file => new JsonObject { ["file"] = file }),
            ["tomoscope_files"] = List(run.TomoscopeFiles, file => new JsonObject { ["file"] = file }),
        };
    }

    private static JsonNode? DescribeVariation(StudyRun run) => run.ScanSettings.Variation is { } variation
        ? JsonNode.Parse(StoredJson.Bytes(new StoredVariation(variation, run.SettingsUsed)))
        : null;

    private static JsonObject? DescribeError(StudyOutcome outcome) =>
        outcome.Error is null ? null : new JsonObject { ["message"] = outcome.Error, ["stack"] = outcome.Stack };

    private static JsonNode? DescribeValue(object? value, Shareable shareable) => value switch
    {
        null => null,
        string text => shareable.Setting(text),
        Enum => ParameterText.Write(value),

        // JSON has no infinity and no NaN, so a default of that kind is written as text.
        double number when !double.IsFinite(number) => ParameterText.Write(value),
        float number when !float.IsFinite(number) => ParameterText.Write(value),
        _ => JsonNode.Parse(ParameterText.Write(value)),
    };

    private static JsonObject DescribeMachine() => new()
    {
        ["system"] = RuntimeInformation.OSDescription,
        ["architecture"] = RuntimeInformation.ProcessArchitecture.ToString(),
        ["processor"] = Manifest.ProcessorName(),
        ["cores"] = Environment.ProcessorCount,
        ["runtime"] = RuntimeInformation.FrameworkDescription,
    };

    private static JsonObject DescribeTimings(StudyRun run) => new()
    {
        ["total_s"] = Seconds(run.Elapsed),
        ["before_tracking_s"] = run.BeforeTracking is { } before ? Seconds(before) : null,
        ["tracking_s"] = Seconds(run.Simulations.Elapsed),
    };

    private static JsonObject DescribeTotals(SimulationLog simulations) => new()
    {
        ["simulations"] = simulations.Count,
        ["runs"] = simulations.Runs,
        ["turns"] = simulations.Turns,
        ["particle_turns"] = simulations.ParticleTurns,
    };

    private static JsonObject DescribeSimulation(TrackedSimulation simulation) => new()
    {
        ["seed"] = simulation.Summary.Seed,
        ["engine"] = simulation.Summary.Engine,
        ["threads"] = simulation.Summary.Threads,
        ["bunches"] = simulation.Summary.Bunches,
        ["macroparticles"] = simulation.Summary.Macroparticles,
        ["numerics"] = List(simulation.Summary.Numerics, line => line),
        ["runs"] = simulation.Runs,
        ["turns"] = simulation.Turns,
        ["tracking_s"] = Seconds(simulation.Elapsed),
    };

    private static JsonObject DescribeWarning(Warning warning, long count) => new()
    {
        ["code"] = warning.Code,
        ["message"] = warning.Message,
        ["turn"] = warning.Turn,
        ["count"] = count,
    };

    private static JsonObject DescribePackage(Package package, IEnumerable<SourceFile> files) => new()
    {
        ["name"] = package.Name,
        ["version"] = package.Version,
        ["files"] = List(files, file => new JsonObject { ["name"] = Path.GetFileName(file.Path), ["sha256"] = file.Sha256 }),
    };

    private static JsonObject DescribeSource(ArchivedFile file) => new()
    {
        ["role"] = file.Role,
        ["path"] = file.Path,
        ["sha256"] = file.Sha256,
        ["bytes"] = file.Length,
        ["copy"] = file.Copy,
    };

    private static JsonObject DescribeTable(SavedTable table) => new()
    {
        ["name"] = table.Name,
        ["file"] = table.File,
        ["rows"] = table.Rows,
    };

    private static JsonObject DescribeRecording(RescuedRecording recording, StudyRun run) => new()
    {
        ["file"] = Path.GetRelativePath(run.Folder, recording.Path).Replace(Path.DirectorySeparatorChar, '/'),
        ["simulation"] = recording.Simulation,
        ["rows"] = recording.Rows,
        ["problem"] = recording.Problem is null ? null : run.Shareable.Text(recording.Problem),
    };

    private static JsonObject DescribeScan(ScanSummary scan) => new()
    {
        ["name"] = scan.Name,
        ["folder"] = scan.Folder,
        ["fingerprint"] = scan.Fingerprint,
        ["computed"] = scan.Progress.Computed,
        ["found"] = scan.Progress.Found,
        ["failed"] = scan.Progress.Failed,
    };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];

    private static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> describe) =>
        new(items.Select(item => KeyValuePair.Create(key(item), describe(item))));

    private static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 3);
}
