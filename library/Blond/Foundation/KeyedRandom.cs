using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What random numbers are for. Each purpose has numbers of its own; the values are part of the results and never change.</summary>
internal enum RandomPurpose : uint
{
    Sampling = 1,
    QuietStart = 2,
    Excitation = 3,
    PhaseNoise = 4,
    AmplitudeNoise = 5,
    Centroid = 6,
    Instrument = 16,

    /// <summary>The elements of a ring count on from here.</summary>
    FirstElement = 256,
}

/// <summary>Random numbers that are a pure function of seed, purpose, bunch, particle and draw: Philox4x32-10 (Salmon et al., 2011).</summary>
/// <remarks>No generator has state, so no result depends on threads, on the order of calls, or on where a run was interrupted.</remarks>
internal readonly record struct KeyedRandom(long Seed, RandomPurpose Purpose, int Bunch)
{
    public const uint FirstMultiplier = 0xD2511F53, SecondMultiplier = 0xCD9E8D57, FirstKeyStep = 0x9E3779B9, SecondKeyStep = 0xBB67AE85;
    public const int Rounds = 10;

    /// <summary>The particles in one of the four rows of a group; see <see cref="GroupedNormal"/>.</summary>
    public const int GroupRow = 8;

    public static (uint, uint, uint, uint) Philox((uint, uint, uint, uint) counter, long key)
    {
        var (a, b, c, d) = counter;
        var (low, high) = ((uint)key, (uint)(key >>> 32));
        for (var round = 0; round < Rounds; round++, low += FirstKeyStep, high += SecondKeyStep)
        {
            var (first, second) = ((ulong)a * FirstMultiplier, (ulong)c * SecondMultiplier);
            (a, b, c, d) = ((uint)(second >> 32) ^ b ^ low, (uint)second, (uint)(first >> 32) ^ d ^ high, (uint)first);
        }

        return (a, b, c, d);
    }

    /// <summary>40 bits for the particle, 24 for the bunch, 48 for the draw and 16 for the purpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (uint, uint, uint, uint) Counter(long particle, long draw) =>
        ((uint)particle, (uint)(particle >>> 32) | (uint)Bunch << 8, (uint)draw, (uint)(draw >>> 32) | (uint)Purpose << 16);

    /// <summary>Two independent numbers, uniform between 0 and 1 and never equal to either.</summary>
    public (double First, double Second) Uniforms(long particle, long draw = 0)
    {
        var (first, second) = Bits(particle, draw);
        return (ToUniform(first), ToUniform(second));
    }

    /// <summary>Two independent words of random bits.</summary>
    public (ulong First, ulong Second) Bits(long particle, long draw)
    {
        var (a, b, c, d) = Philox(Counter(particle, draw), Seed);
        return ((ulong)a << 32 | b, (ulong)c << 32 | d);
    }

    /// <summary>A standard normal number from 32 bits, so within 6.8 of zero, laid out for vectors.</summary>
    /// <remarks>32 particles form four rows of eight. One counter serves a column: its first two words the first two rows, by Box and Muller, and its last two the others.</remarks>
    public double GroupedNormal(long particle, long draw)
    {
        var (a, b, c, d) = Philox(Counter(particle / (4 * GroupRow) * GroupRow + particle % GroupRow, draw), Seed);
        var row = particle / GroupRow % 4;
        var (radial, angular) = row < 2 ? (a, b) : (c, d);
        var (sin, cos) = double.SinCosPi((angular + 0.5) / (1L << 31));
        return Math.Sqrt(-2 * Math.Log((radial + 0.5) / (1L << 32))) * (row % 2 == 0 ? cos : sin);
    }

    /// <summary>The top 52 bits, in the middle of their interval.</summary>
    public static double ToUniform(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
}
