namespace Blond;

/// <summary>Two beams that run against each other in one ring, and share the resonators that have a <see cref="Resonator.Parity"/>.</summary>
/// <remarks>
/// The second beam is the antiparticle in <see cref="Ring.Reversed"/>. Both start each turn together at station 0.
/// At a station with a shared resonator, one beam must have passed whole before the other begins.
/// Beam loops, cavity controllers, bunch feedbacks and RF noise are refused.
/// </remarks>
public sealed class TwoBeams
{
    private readonly Conductor conductor;

    /// <summary>Makes the particles of both beams, which are matched to each other's voltage.</summary>
    /// <param name="ring">The ring as the first beam meets it.</param>
    /// <param name="first">The bunches of the first beam.</param>
    /// <param name="second">The bunches of the second beam, whose buckets count from its own design particle.</param>
    /// <param name="options">For both beams. They draw different random numbers from the one seed.</param>
    /// <exception cref="InputException">A description is impossible, or the beams overlap at a shared resonator.</exception>
    public TwoBeams(Ring ring, IEnumerable<Bunch> first, IEnumerable<Bunch> second, SimulationOptions? options = null)
    {
        Require.Given(first, "The list of the first beam's bunches");
        Require.Given(second, "The list of the second beam's bunches");
        conductor = new Conductor(ring, [new ValueList<Bunch>(first), new ValueList<Bunch>(second)], options);
        First = new Simulation(conductor, beam: 0);
        Second = new Simulation(conductor, beam: 1);
        conductor.StandFor(this, "the state");
    }

    /// <summary>The first beam, to record, read and change like any simulation. It refuses its own <c>Run</c>.</summary>
    public Simulation First { get; }

    /// <summary>The second beam. It numbers the stations in the order in which it meets them.</summary>
    public Simulation Second { get; }

    /// <summary>The number of turns made.</summary>
    public long Turn => First.Turn;

    /// <summary>The time on the ring's clock, in s.</summary>
    public double Time => First.Time;

    /// <summary>Tracks both beams for this many more turns, unless the <see cref="Simulation.Stop"/> of either is called.</summary>
    public void Run(long turns) => conductor.Run(turns);

    /// <summary>Tracks both beams to the first turn at which the clock has reached <paramref name="time"/> in s.</summary>
    public void RunUntil(double time) => conductor.RunUntil(time);

    /// <summary>Gives a knob a new value for both beams, as the <see cref="Simulation.Set"/> of either does.</summary>
    public void Set(string name, double value) => First.Set(name, value);

    /// <inheritdoc/>
    public override string ToString() => Format.Tree("Two beams", $"First: {First}", $"Second: {Second}");
}
