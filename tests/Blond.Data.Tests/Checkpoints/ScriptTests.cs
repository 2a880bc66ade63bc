namespace Blond.Data.Tests;

/// <summary>Runs a script as a study would, in this process, and ends it at a chosen turn.</summary>
public abstract class ScriptTests : FileTests
{
    /// <summary>An interval that gives every turn its checkpoint.</summary>
    protected const double Always = 1e-9;

    private Action<long> afterTurn = _ => { };

    protected static Ring Lhc { get; } = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Knob("voltage", 6.MV))).WithImpedances(new Resonator(200.kOhm, 401.MHz, 5000));

    protected static Bunch Small { get; } = new() { Intensity = 1e11, Macroparticles = 300, PhaseOffset = 0.2, Distribution = Distribution.BiGaussian(0.2.ns, 200.MeV) };

    protected List<string> Notes { get; } = [];

    protected List<Warning> StudyWarnings { get; } = [];

    /// <summary>The turns that the latest run has really tracked.</summary>
    protected int Tracked { get; private set; }

    /// <summary>As with <c>--reuse</c>.</summary>
    protected bool Reuses { get; set; }

    /// <summary>What the host finds when it compares the script with the one that is stored beside a checkpoint of format 1.</summary>
    protected string[] SourceDifferences { get; set; } = [];

    protected string Checkpoints => PathOf(CheckpointFolder.FolderName);

    protected static void Same(IEnumerable<Table> expected, IEnumerable<Table> actual) => Assert.Equal(expected.SelectMany(Cells), actual.SelectMany(Cells));

    protected static Table Particles(Simulation simulation) => simulation.Measure(Probe.Particles());

    protected string[] Stored(int simulation = 1) => [.. Directory.GetFiles(Path.Combine(Checkpoints, $"simulation-{simulation}"), "*.checkpoint").Order()];

    /// <summary>A simulation whose turns are counted.</summary>
    protected Simulation Make(Ring? ring = null, Bunch? bunch = null, double every = 600, SimulationOptions? options = null)
    {
        var simulation = new Simulation(ring ?? Lhc, bunch ?? Small, (options ?? new()) with { CheckpointEvery = every });
        TextWriter log = new Listener(_ => afterTurn(++Tracked));
        simulation.Every(1, _ => log.Write("turn"), stateless: true);
        return simulation;
    }

    /// <summary>Without a store, so that neither saving nor spilling can have touched the result.</summary>
    protected Table[] Unbroken(Func<Table[]> script)
    {
        (Tracked, afterTurn) = (0, _ => { });
        return script();
    }

    protected Table[] Resumed(Func<Table[]> script) => Run(script, _ => { }, CancellationToken.None);

    /// <summary>Gives a signal after so many tracked turns.</summary>
    protected void Interrupted(Func<Table[]> script, int after)
    {
        using var signal = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Run(script, At(after, signal.Cancel), signal.Token));
    }

    /// <summary>Ends the script after so many tracked turns, with no chance to store anything.</summary>
    protected void Killed(Func<Table[]> script, int after) => Assert.Throws<TimeoutException>(() => Run(script, At(after, () => throw new TimeoutException()), CancellationToken.None));

    private static IEnumerable<string> Cells(Table table) => table.Columns.Select(column => $"{column.Name}: {string.Join(' ', table[column.Name].Select(BitConverter.DoubleToInt64Bits))}");

    private static Action<long> At(int turn, Action action) => tracked =>
    {
        if (tracked == turn)
        {
            action();
        }
    };

    private Table[] Run(Func<Table[]> script, Action<long> action, CancellationToken signal)
    {
        (Tracked, afterTurn) = (0, action);
        Notes.Clear();
        var store = new CheckpointFolder(Checkpoints, new(Resumes: true, () => { }, Notes.Add, StudyWarnings.Add) { Reuses = Reuses, SourceDifferences = () => SourceDifferences });
        using var scope = (RunContext.Current with { Store = store, Cancellation = signal, Threads = 1 }).Enter();
        return script();
    }
}
