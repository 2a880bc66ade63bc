namespace Blond;

/// <summary>A session that writes nothing, and ends where the first run would begin.</summary>
/// <param name="parameters">The settings.</param>
/// <param name="display">Gets the warnings.</param>
/// <param name="halt">Ends the script, and does not return.</param>
internal sealed class StudyCheck(ParameterSet parameters, IStudyDisplay display, Action halt) : StudySession(parameters, display)
{
    private FirstRun? firstRun;

    public override void Save(string name, Table table)
    {
    }

    public override void Show(object value)
    {
    }

    public override void FileRead(string path)
    {
    }

    public override void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate)
    {
        // Run(0) tracks nothing, and so tells nothing about the cost.
        if (turns == 0)
        {
            base.RunStarting(simulation, turns, estimate);
            return;
        }

        lock (Gate)
        {
            firstRun ??= new FirstRun(simulation, turns, estimate());
        }

        halt();
    }

    public string Findings()
    {
        lock (Gate)
        {
            return string.Join('\n', Lines());
        }
    }

    private static string WriteSeconds(double seconds)
    {
        // An estimate may be longer than a TimeSpan can hold.
        const double mostSeconds = 1e11;
        return Durations.Write(TimeSpan.FromSeconds(Math.Min(seconds, mostSeconds)));
    }

    private static string DescribeCost(FirstRun run)
    {
        var simulation = run.Simulation;
        var cost = run.Cost;
        var storage = StorageEstimate.Of(cost);
        var recordingSeconds = cost.RecordingSeconds + storage.Seconds;
        var time = WriteSeconds(cost.TrackingSeconds + recordingSeconds);
        var diskSpace = Format.Quantity(storage.Bytes, "B", digits: 3);
        if (cost.Recordings.Count > 0)
        {
            var rows = cost.Recordings.Sum(recording => recording.Rows);
            time += $", of which {WriteSeconds(recordingSeconds)} for recording";
            diskSpace += $", with {Format.Plain(rows, digits: 3)} recorded rows";
        }

        return Format.Tree(
            $"First run: {Format.Count(run.Turns, "turn")} of {simulation.Contents}",
            $"engine: {simulation.Engine}, {Format.Count(simulation.Threads, "thread")}",
            $"estimated time: {time}",
            $"estimated memory: {Format.Quantity(cost.MemoryBytes, "B", digits: 3)}",
            $"estimated disk space: {diskSpace}");
    }

    private IEnumerable<string> Lines()
    {
        if (Parameters.Read.Any())
        {
            var assignments = Parameters.Read.Select(parameter => $"{parameter.Name} = {ParameterText.Write(parameter.Value)}");
            yield return Format.Tree("Parameters", assignments);
        }

        foreach (var scan in Scans.Begun)
        {
            yield return $"Scan \"{scan.Name}\": {Format.Count(scan.Progress.Points, "point")}";
        }

        if (firstRun is null)
        {
            yield return "The script ended without tracking a turn.";
        }
        else
        {
            yield return firstRun.Cost.Description;
            if (firstRun.Simulation.Numerics.Count > 0)
            {
                yield return Format.Tree("Numerics", firstRun.Simulation.Numerics);
            }

            yield return DescribeCost(firstRun);
        }

        yield return DescribeWarnings();
    }

    private string DescribeWarnings()
    {
        if (Warnings.Listed.Count == 0)
        {
            return "No warnings.";
        }

        var codes = Warnings.Listed.Keys.Select(warning => warning.Code).Distinct();
        return $"{Format.Count(Warnings.Listed.Count, "warning")}: {string.Join(", ", codes)}.";
    }

    private sealed record FirstRun(SimulationSummary Simulation, long Turns, RunEstimate Cost);
}
