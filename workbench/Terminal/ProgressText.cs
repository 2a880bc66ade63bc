namespace Blond.Workbench.Terminal;

/// <summary>Words and draws the progress of tracking.</summary>
internal static class ProgressText
{
    private const int WidestBar = 30;
    private const int NarrowestBar = 8;

    // The columns that are kept free beside the bar for each part of a line's text, without the digits of its counts.
    private const int PaceColumns = 52;
    private const int SimulationColumns = 16;
    private const int TurnColumns = 10;
    private const int ScanColumns = 48;

    // An early estimate could otherwise overflow a TimeSpan.
    private const double MostSecondsLeft = 1e11;

    // A run shorter than this is taken for one of many: its own percentage would only flicker.
    private static readonly TimeSpan ShortRun = TimeSpan.FromSeconds(0.4);

    /// <param name="simulation">The one that last advanced.</param>
    /// <param name="all">All simulations so far.</param>
    /// <param name="inRun">The time since its present run began.</param>
    /// <param name="sinceFirstRun">The time since any tracking began.</param>
    /// <param name="columns">The room for a line with a bar; null for a plain line.</param>
    public static string Line(TrackedSimulation simulation, SimulationLog all, TimeSpan inRun, TimeSpan sinceFirstRun, int? columns)
    {
        var done = simulation.RunTurnsDone;
        var turns = simulation.RunTurns;
        if (inRun < ShortRun || done == 0)
        {
            var overallRate = SimulationLog.Rate(all.Turns, all.ParticleTurns, sinceFirstRun);
            return Fit($"{Format.Count(all.Turns, "turn")} in {Format.Count(all.Runs, "run")} so far, {overallRate}", columns);
        }

        var fraction = (double)done / turns;
        var rate = SimulationLog.Rate(done, (double)done * simulation.Summary.Macroparticles, inRun);
        var left = TimeLeft(inRun.TotalSeconds * (1 - fraction) / fraction);
        var pace = Invariant($"{Math.Floor(100 * fraction)}%, {rate}, {left}");
        var whichSimulation = all.Count > 1 ? Invariant($"simulation {simulation.Number}, ") : "";
        var full = Invariant($"{whichSimulation}turn {done:N0} of {turns:N0}: {pace}");
        if (columns is not { } room)
        {
            return full;
        }

        // The bar's width follows the terminal and the run alone, so that it does not jump as the figures change.
        var fullColumns = PaceColumns + (all.Count > 1 ? SimulationColumns : 0) + 2 * Width(turns) + TurnColumns;
        if (room - fullColumns >= NarrowestBar)
        {
            return WithBar(full, fraction, room - fullColumns, room);
        }

        return WithBar(pace, fraction, room - PaceColumns, room);
    }

    /// <summary>The line of a whole scan, <paramref name="elapsed"/> after it began.</summary>
    public static string Line(ScanProgress scan, TimeSpan elapsed, int? columns)
    {
        var work = scan.Work;
        var points = Math.Max(1, scan.Points);
        var fraction = Math.Min(1, (scan.Found + work) / points);

        // Before the first point has got going, the time so far is mostly that of matching.
        var canEstimate = work > 0.1 || (work > 0 && elapsed > TimeSpan.FromMinutes(1));
        var left = canEstimate ? $", {TimeLeft(elapsed.TotalSeconds * points * (1 - fraction) / work)}" : "";
        var failed = scan.Failed > 0 ? Invariant($", {scan.Failed:N0} failed") : "";
        var done = Invariant($"{scan.Found + scan.Computed:N0} of {Format.Count(scan.Points, "point")}");
        var text = Invariant($"{scan.Name}: {done}, {Math.Floor(100 * fraction)}%{failed}{left}");
        if (columns is not { } room)
        {
            return text;
        }

        var textColumns = scan.Name.Length + 3 * Width(points) + ScanColumns;
        return WithBar(text, fraction, room - textColumns, room);
    }

    private static string WithBar(string text, double fraction, int free, int room)
    {
        if (free < NarrowestBar)
        {
            return Fit(text, room);
        }

        var width = Math.Min(free, WidestBar);
        var filled = (int)(width * fraction);
        return Fit($"{new string('█', filled)}{new string('░', width - filled)} {text}", room);
    }

    private static int Width(long count) => Invariant($"{count:N0}").Length;

    private static string TimeLeft(double seconds) =>
        $"{Durations.Write(TimeSpan.FromSeconds(Math.Min(seconds, MostSecondsLeft)))} left";

    // A line that wraps cannot be drawn over.
    private static string Fit(string text, int? columns) => text.Length > columns ? text[..columns.Value] : text;
}
