namespace Blond;

/// <summary>One noise of an RF system as it runs.</summary>
/// <param name="noise">The description.</param>
/// <param name="makeStream">Makes its values, if they come from a spectrum.</param>
internal sealed class RunningNoise(Noise noise, Func<NoiseStream>? makeStream)
{
    /// <summary>Null until the noise first has a gain: before a capture there may be no bucket for its band to follow.</summary>
    public NoiseStream? Stream { get; private set; }

    /// <summary>Its value in the present turn, times its gain and a factor.</summary>
    public double At(in Instant instant, long turn, double factor)
    {
        var gain = noise.Gain.FiniteAt(instant, "The gain of a noise");
        return gain == 0 ? 0 : factor * gain * Unscaled(instant, turn);
    }

    /// <summary>After a knob has changed: a noise that began in this turn has kicked nothing yet, and begins anew.</summary>
    public void Reread(long turn)
    {
        if (Stream?.FirstTurn == turn)
        {
            Stream = null;
        }
    }

    /// <summary>Saves or restores the stream. A noise that the archive cannot restore begins anew.</summary>
    public void Keep(StateArchive archive, string name, string path)
    {
        if (!archive.Part(name, KeepStream, path))
        {
            Stream = null;
        }
    }

    private double Unscaled(in Instant instant, long turn)
    {
        if (makeStream is not null)
        {
            Stream ??= makeStream().Begin(turn);
            return Stream.At(turn);
        }

        // A spectral noise has no stream if it is silent, or if its cycle has no seed.
        return noise is SampledNoise sampled ? sampled.Phases.At(instant) : 0;
    }

    private void KeepStream(StateStream state)
    {
        var hasBegun = state.Kept(Stream is not null);
        if (!hasBegun)
        {
            Stream = null;
            return;
        }

        Stream ??= makeStream!();
        Stream.Keep(state);
    }
}
