using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The latest <see cref="ResonantMode.Rotation"/> of one mode. Without a ramp, each turn asks for the same again.</summary>
internal struct KeptRotation
{
    private (Complex Rate, double Time) madeFor;
    private Complex factor;

    /// <summary>The factor by which a mode turns and decays in a time in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Of(in ResonantMode mode, double time)
    {
        if (madeFor.Time != time || madeFor.Rate != mode.Rate)
        {
            madeFor = (mode.Rate, time);
            factor = mode.Rotation(time);
        }

        return factor;
    }
}
