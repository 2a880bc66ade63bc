namespace Blond;

/// <summary>One profile out of a table of many, as <c>Probe.Profile</c> records them.</summary>
/// <param name="FirstRow">Its first row in that table.</param>
/// <param name="Times">The rising values of <c>dt</c> in s.</param>
/// <param name="Density">The line density at those times.</param>
internal sealed record ProfileFrame(int FirstRow, double[] Times, double[] Density)
{
    /// <summary>The smallest step between its times in s; infinite for a single sample.</summary>
    public double Step { get; } = Spacing(Times);

    /// <summary>Parts a table wherever <c>turn</c> or <c>time</c> changes. A table without those is one frame.</summary>
    public static List<ProfileFrame> AllOf(Table profiles)
    {
        Require.Given(profiles, "The table of profiles");
        if (profiles.RowCount == 0)
        {
            throw new InputException("The table of profiles has no rows. Record Probe.Profile, and run the simulation first.");
        }

        var times = profiles["dt"];
        var density = profiles["density"];
        Require.AllFinite(density, "The densities of the profiles");
        var clock = profiles.Has("turn") ? profiles["turn"] : profiles.Has("time") ? profiles["time"] : new double[times.Length];
        List<ProfileFrame> frames = [];
        var start = 0;
        for (var end = 1; end <= times.Length; end++)
        {
            if (end == times.Length || !clock[end].Equals(clock[start]))
            {
                Require.Rising(times.AsSpan(start..end), "The values of dt in one profile", "s");
                frames.Add(new ProfileFrame(start, times[start..end], density[start..end]));
                start = end;
            }
        }

        return frames;
    }

    private static double Spacing(double[] times)
    {
        var least = double.PositiveInfinity;
        for (var i = 1; i < times.Length; i++)
        {
            least = Math.Min(least, times[i] - times[i - 1]);
        }

        return least;
    }
}
