namespace Blond;

internal enum LossCause
{
    Time,

    /// <summary>By a cut, or because the particle has stopped.</summary>
    Energy,
    Separatrix,
    Element,
}

/// <summary>How many macroparticles each bunch has lost, and why. Threads may count side by side.</summary>
internal sealed class LossCounts
{
    private const int Causes = 4;

    private long[] counts = [];
    private long total;

    /// <summary>Of all bunches.</summary>
    public long Total => total;

    /// <summary>By bunch and cause, for a rank to add the others' to. <see cref="Recount"/> must follow.</summary>
    public Span<long> Counts => counts;

    public long this[int bunch] => this[bunch, LossCause.Time] + this[bunch, LossCause.Energy] + this[bunch, LossCause.Separatrix] + this[bunch, LossCause.Element];

    public long this[int bunch, LossCause cause] => counts[Causes * bunch + (int)cause];

    public LossCause MainCauseOf(int bunch) => Enum.GetValues<LossCause>().MaxBy(cause => this[bunch, cause]);

    public void AddBunches(int count) => Array.Resize(ref counts, counts.Length + Causes * count);

    public void Keep(StateStream state)
    {
        state.Keep<long>(counts);
        Recount();
    }

    public void Recount() => total = counts.Sum();

    /// <summary>Marks a particle as lost, and counts it.</summary>
    public void Lose(int bunch, LossCause cause, ref double deltaT, ref double deltaE)
    {
        deltaT = deltaE = double.NaN;
        Count(bunch, cause);
    }

    public void Count(int bunch, LossCause cause, long particles = 1)
    {
        Interlocked.Add(ref counts[Causes * bunch + (int)cause], particles);
        Interlocked.Add(ref total, particles);
    }
}
