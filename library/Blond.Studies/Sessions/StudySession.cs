namespace Blond;

/// <summary>One execution of a script. <see cref="Study"/> finds it as the observer of the current <see cref="RunContext"/>.</summary>
/// <remarks>A script may call from several threads, so all state is guarded by <see cref="Gate"/>.</remarks>
internal abstract partial class StudySession(ParameterSet parameters, IStudyDisplay display) : IRunObserver
{
    private const int MostNumericsPrinted = 20;

    private readonly HashSet<string> numericsPrinted = [];

    public ParameterSet Parameters => parameters;

    public SimulationLog Simulations { get; } = new();

    public StudyWarnings Warnings { get; } = new();

    /// <summary>Whether a run is under way. Takes no lock, so that it answers while a table is being written.</summary>
    public bool IsTracking => Simulations.Running > 0;

    /// <summary>Gets what <see cref="ShownValue.Of"/> made of a value given to <c>Show</c>, in place of standard output, on the thread that shows it.</summary>
    public Action<object>? Presenter { get; set; }

    /// <summary>Set by a notebook: writes it with its outputs, once the study has ended.</summary>
    public Action<Stream, StudyOutcome>? ExecutedNotebook { get; set; }

    /// <summary>Whether the grid and solvers of its simulations are given as notes.</summary>
    public bool PrintsNumerics { get; init; } = true;

    /// <summary>Where its simulations keep checkpoints and long recordings; null if nowhere.</summary>
    public virtual CheckpointFolder? Checkpoints => null;

    protected Lock Gate { get; } = new();

    protected IStudyDisplay Display => display;

    public abstract void Save(string name, Table table);

    /// <summary>A session that keeps no files leaves this as it is.</summary>
    public virtual void SaveFigure(string name, FigureFile figure)
    {
    }

    /// <summary>Keeps a value that has been printed already.</summary>
    public abstract void Show(object value);

    /// <summary>Keeps the code of a notebook's cell, before what that shows.</summary>
    public virtual void ShowCode(string code)
    {
    }

    public abstract void FileRead(string path);

    /// <summary>A session that writes no results folder leaves this as it is.</summary>
    public virtual void Recording(Table table, RecordingLabel label)
    {
    }

    public T Param<T>(string name, T defaultValue)
    {
        lock (Gate)
        {
            return parameters.Get(name, defaultValue, Warned);
        }
    }

    public void Warned(Warning warning)
    {
        lock (Gate)
        {
            if (Warnings.Add(warning))
            {
                display.Warn(warning);
            }
        }
    }

    public void Created(SimulationSummary simulation)
    {
        lock (Gate)
        {
            var tracked = Simulations.Find(simulation);

            // The grids of a scan's points differ by a few bins, and would bury its progress.
            if (PrintsNumerics && !hasPrintedNumericsOfScan)
            {
                PrintNumerics(tracked);
                hasPrintedNumericsOfScan = scanShown is not null && simulation.Numerics.Count > 0;
            }
        }
    }

    public virtual void RunStarting(SimulationSummary simulation, long turns, Func<RunEstimate> estimate)
    {
        lock (Gate)
        {
            if (Simulations.Runs == 0)
            {
                foreach (var name in parameters.Doubtful)
                {
                    display.Note($"--set {name} has not been read yet. The script computes parameter names, so a misspelling shows only at its end.");
                }
            }

            Simulations.Start(simulation, turns);
        }
    }

    public void Advanced(SimulationSummary simulation, long turnsDone)
    {
        lock (Gate)
        {
            DrawProgress(Simulations.Advance(simulation, turnsDone));
        }
    }

    public void RunEnded(SimulationSummary simulation, long turnsDone, TimeSpan elapsed)
    {
        lock (Gate)
        {
            DrawProgress(Simulations.End(simulation, turnsDone, elapsed));
        }
    }

    /// <summary>Checks what can be known only when the script has run to its last line.</summary>
    public void ScriptEnded()
    {
        lock (Gate)
        {
            parameters.RefuseDoubtful();
            foreach (var name in parameters.Unread)
            {
                Warned(new("parameter-unused", $"--set {name} had no effect, since the script never reached its Param(\"{name}\", …). Check the conditions around that call."));
            }
        }
    }

    // A choice that was printed before is not printed again: a loop over intensities makes the same one every time.
    private void PrintNumerics(TrackedSimulation simulation)
    {
        var lines = simulation.Summary.Numerics;
        if (lines.Count == 0 || numericsPrinted.Count > MostNumericsPrinted || !numericsPrinted.Add(string.Join('\n', lines)))
        {
            return;
        }

        display.Note(numericsPrinted.Count > MostNumericsPrinted
            ? "The grids and solvers of further simulations are not printed."
            : Format.Tree(Invariant($"Simulation {simulation.Number} uses"), lines));
    }
}
