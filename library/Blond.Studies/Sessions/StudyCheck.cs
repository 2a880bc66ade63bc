namespace Blond;

/// <summary>A session that writes nothing, and ends where the first run would begin.</summary>
/// <param name="parameters">The settings.</param>
/// <param name="display">Gets the warnings.</param>
/// <param name="halt">Ends the script, and does not return.</param>
internal sealed class StudyCheck(ParameterSet parameters, IStudyDisplay display, Action halt) : StudySession(parameters, display)
{
    private (SimulationSummary Simulation, long Turns, RunEstimate Cost)? firstRun;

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
            firstRun ??= (simulation, turns, estimate());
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

    private static string Write(double seconds) => Durations.Write(TimeSpan.FromSeconds(Math.Min(seconds, 1e11)));

    private IEnumerable<string> Lines()
    {
        if (Parameters.Read.Any())
        {
            yield return Format.Tree("Parameters", Parameters.Read.Select(parameter => $"{parameter.Name} = {ParameterText.Write(parameter.Value)}"));
        }

        foreach (var scan in Scans.Begun)
        {
            yield return $"Scan \"{scan.Name}\": {Format.Count(scan.Progress.Points, "point")}";
        }

        if (firstRun is var (simulation, turns, cost))
        {
            yield return cost.Description;
            if (simulation.Numerics.Count > 0)
            {
                yield return Format.Tree("Numerics", simulation.Numerics);
            }

            var storage = StorageEstimate.Of(cost);
            var recording = cost.RecordingSeconds + storage.Seconds;
            var recordingShare = cost.Recordings.Count == 0 ? "" : $", of which {Write(recording)} for recording";
            var rows = cost.Recordings.Count == 0 ? "" : $", with {Format.Plain(cost.Recordings.Sum(table => table.Rows), digits: 3)} recorded rows";
            yield return Format.Tree(
                $"First run: {Format.Count(turns, "turn")} of {Format.Count(simulation.Macroparticles, "macroparticle")}",
                $"engine: {simulation.Engine}, {Format.Count(simulation.Threads, "thread")}",
                $"estimated time: {Write(cost.TrackingSeconds + recording)}{recordingShare}",
                $"estimated memory: {Format.Quantity(cost.MemoryBytes, "B", digits: 3)}",
                $"estimated disk space: {Format.Quantity(storage.Bytes, "B", digits: 3)}{rows}");
        }
        else
        {
            yield return "The script ended without tracking a turn.";
        }

        yield return Warnings.Listed.Count == 0 ? "No warnings." : $"{Format.Count(Warnings.Listed.Count, "warning")}: {string.Join(", ", Warnings.Listed.Keys.Select(warning => warning.Code).Distinct())}.";
    }
}
