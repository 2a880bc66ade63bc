namespace Blond;

/// <summary>
/// One execution of a script. <see cref="Study"/> finds it as the observer of the current <see cref="RunContext"/>.
/// </summary>
/// <remarks>A script may call from several threads, so all state is guarded by <see cref="Gate"/>.</remarks>
internal abstract partial class StudySession(ParameterSet parameters, IStudyDisplay display) : IRunObserver
{
    private const int MostNumericsPrinted = 20;

    private readonly HashSet<string> numericsPrinted = [];

    public ParameterSet Parameters => parameters;

    public SimulationLog Simulations { get; } = new();

    public StudyWarnings Warnings { get; } = new();

    /// <summary>What its simulations and the points of its scans have had to vary. It stays empty without a variation.</summary>
    public SettingsUsed SettingsUsed { get; private set; } = new();

    /// <summary>Whether a run is under way. Takes no lock, so that it answers while a table is being written.</summary>
    public bool IsTracking => Simulations.Running > 0;

    /// <summary>If it is set, <c>Show</c> hands its value to this action and not to standard output.</summary>
    /// <remarks>The action gets what <see cref="ShownValue.Of"/> made of the value, on the thread that called <c>Show</c>.</remarks>
    public Action<object>? Presenter { get; set; }

    /// <summary>Set when the study is a notebook. It writes the notebook with its outputs, once the study has ended.</summary>
    public Action<Stream, StudyOutcome>? ExecutedNotebook { get; set; }

    /// <summary>Whether the grid and solvers of its simulations are given as notes.</summary>
    public bool PrintsNumerics { get; init; } = true;

    /// <summary>Where its simulations keep checkpoints and long recordings; null if nowhere.</summary>
    public virtual CheckpointFolder? Checkpoints => null;

    protected Lock Gate { get; } = new();

    protected IStudyDisplay Display => display;

    public abstract void Save(string name, Table table);

    /// <summary>Does nothing in a session that keeps no files.</summary>
    public virtual void SaveFigure(string name, FigureFile figure)
    {
    }

    /// <summary>Keeps a value that has been printed already.</summary>
    public abstract void Show(object value);

    /// <summary>Keeps the code of a notebook's cell, ahead of the values that the cell shows.</summary>
    public virtual void ShowCode(string code)
    {
    }

    public abstract void FileRead(string path);

    /// <summary>Does nothing in a session that writes no results folder.</summary>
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

            // A scan prints the numerics of one simulation only.
            // The grids of its points differ by a few bins, and printing them all would bury its progress.
            if (PrintsNumerics && !hasPrintedNumericsOfScan)
            {
                PrintNumerics(tracked);
                hasPrintedNumericsOfScan = scanShown is not null && simulation.Numerics.Count > 0;
            }
        }
    }

    public void Used(SettingsUsed settings)
    {
        lock (Gate)
        {
            SettingsUsed = SettingsUsed.Plus(settings);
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
                    display.Note(
                        $"--set {name} has not been read yet. " +
                        "The script computes parameter names, so a misspelling shows only at its end.");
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
                Warned(new Warning(
                    WarningCode.ParameterUnused,
                    $"--set {name} had no effect, since the script never reached its Param(\"{name}\", …). " +
                    "Check the conditions around that call."));
            }
        }
    }

    private void PrintNumerics(TrackedSimulation simulation)
    {
        var lines = simulation.Summary.Numerics;
        if (lines.Count == 0 || numericsPrinted.Count > MostNumericsPrinted)
        {
            return;
        }

        // The same grid and solvers are not printed twice: a loop over intensities chooses them alike every time.
        var isNew = numericsPrinted.Add(string.Join('\n', lines));
        if (!isNew)
        {
            return;
        }

        if (numericsPrinted.Count > MostNumericsPrinted)
        {
            display.Note("The grids and solvers of further simulations are not printed.");
        }
        else
        {
            display.Note(Format.Tree(Invariant($"Simulation {simulation.Number} uses"), lines));
        }
    }
}
