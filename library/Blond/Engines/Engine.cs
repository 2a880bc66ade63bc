namespace Blond;

/// <summary>What moves the particles.</summary>
public abstract record Engine
{
    private protected Engine()
    {
    }

    /// <summary>The default: vector instructions, on several cores. Its results do not depend on the number of threads.</summary>
    public static Engine Cpu { get; } = new CpuChoice();

    /// <summary>The equations as written, one particle at a time on one thread. Slow, and meant to check the others against.</summary>
    public static Engine Scalar { get; } = new ScalarChoice();

    /// <summary>Each bunch as a density on a mesh, without any noise: for a few radiating bunches, and for small signals in smooth ones.</summary>
    public static ContinuumEngine Continuum { get; } = new();

    /// <summary>The most threads to use. By default, what <c>--threads</c> says, or else every core.</summary>
    public int? Threads { get; init; }

    /// <summary>What of this choice results depend on. It is null for every engine with particles, since those agree to rounding.</summary>
    internal virtual Engine? Physical => null;

    /// <summary>The memory and the work that a bunch takes, as a number of macroparticles.</summary>
    internal virtual long SizeOf(Bunch bunch) => bunch.Macroparticles;

    internal abstract IEngine Create(int threads, bool singlePrecision = false);

    /// <summary>The same engine on a finer mesh; null for one that has particles, and is refined by taking more of them.</summary>
    internal virtual Engine? Finer() => null;

    /// <param name="VectorBits">128, 256 or 512; by default the widest that this processor runs well.</param>
    internal sealed record CpuChoice(int? VectorBits = null) : Engine
    {
        public override string ToString() => "CPU engine" + (Threads is { } threads ? $" on {Format.Count(threads, "thread")}" : "");

        internal override IEngine Create(int threads, bool singlePrecision) =>
            singlePrecision ? new CpuEngine<float>(threads, VectorBits ?? Sweeper<float>.BestVectorBits) : new CpuEngine<double>(threads, VectorBits ?? Sweeper<double>.BestVectorBits);
    }

    private sealed record ScalarChoice : Engine
    {
        public override string ToString() => "Scalar engine";

        internal override IEngine Create(int threads, bool singlePrecision) =>
            singlePrecision ? throw new InputException("The scalar engine has no single precision. Leave SinglePrecision out, or use Engine.Cpu.") : new ScalarEngine();
    }
}
