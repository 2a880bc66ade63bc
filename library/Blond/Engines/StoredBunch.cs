namespace Blond;

/// <summary>What an engine knows of a whole bunch, whichever part of it the engine holds.</summary>
/// <param name="index">Its number.</param>
/// <param name="count">Its macroparticles.</param>
/// <param name="firstId">The index in the whole beam of its first.</param>
internal sealed class StoredBunch(int index, long count, long firstId)
{
    public int Index => index;

    public long Count => count;

    public long FirstId => firstId;

    /// <summary>The Δt in s from which single precision counts its times: far down a ring, floats are a hundredth of a bunch apart. Zero in double precision.</summary>
    public double Origin { get; set; }

    /// <summary>The mean Δt in s of a bunch's first few particles, which any process can work out alone.</summary>
    public static double FirstOrigin(ParticleWriter write, long count)
    {
        double[] deltaT = new double[Math.Min(count, BlockMap.Block)], deltaE = new double[deltaT.Length];
        write(0, deltaT, deltaE);
        return deltaT.Average();
    }

    /// <summary>Moves the origin to a bunch that has left it behind, and returns what must be added to its stored times, in s.</summary>
    public double Follow(in Moments moments)
    {
        var before = Origin;
        Origin = Math.Abs(moments.MeanT - before) > 4 * moments.SigmaT ? moments.MeanT : before;
        return before - Origin;
    }
}
