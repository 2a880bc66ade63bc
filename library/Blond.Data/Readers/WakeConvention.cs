namespace Blond;

/// <summary>
/// Refuses a table that is not the wake of a point charge, positive for a loss, unless the user has said what it is.
/// </summary>
internal static class WakeConvention
{
    /// <summary>The share of the largest value below which a wake counts as zero.</summary>
    public const double NotableFraction = 0.01;

    public static void RefusePotential(DataFile file, int column, double[] times, double[] values)
    {
        var notable = NotableFraction * values.Max(Math.Abs);
        var onset = Array.FindIndex(values, value => Math.Abs(value) > notable);
        var isEarly = onset >= 0 && times[onset] < 0;
        if (isEarly && times[^1] <= 0)
        {
            throw file.Source.Refuse(
                "has no row behind its source, where the delay is positive. If the file counts that side negative, " +
                "reverse the sign of its " +
                "delays. For a wake that does run ahead of a point charge, as that of coherent radiation, add driveSigma: 0.");
        }

        var isNamed = Role.Potential.IsMatch(file.Headings[column].Text) || file.Remarks.Any(line => Role.Potential.IsMatch(line.Text));
        var sign = isNamed ? "speaks of a potential or of a bunch"
            : isEarly ? $"starts {Format.Quantity(-times[onset], "s")} ahead of its source"
            : RisesGradually(times, values, onset) ? "rises gradually from zero, where a point charge's wake starts with a jump"
            : null;
        if (sign is not null)
        {
            throw file.Source.Refuse(
                $"{sign}, so it may be a wake potential, which would smooth the voltage twice. " +
                "Give the drive bunch's rms length in s and " +
                "the sign of a loss, as in driveSigma: 33e-12, lossSign: -1 for CST and ABCI; " +
                "or read the impedance from the same calculation. " +
                "If it is the wake of a point charge, add driveSigma: 0.");
        }
    }

    /// <summary>A negative <paramref name="scale"/> is the other way to say that the file counts a loss negative.</summary>
    public static void RefuseGain(DataFile file, double[] times, double[] values, double scale)
    {
        var start = Array.IndexOf(times, 0);
        if (start >= 0 && scale > 0 && values[start] < -NotableFraction * values.Max(Math.Abs))
        {
            throw file.Source.Refuse(
                $"starts at {Format.Plain(values[start], "V/C")}, so a charge would gain energy from its own wake. " +
                "Add lossSign: -1 if the file counts a loss negative, or lossSign: 1 to keep the values as they are.");
        }
    }

    // Some codes count the delay from the head of the drive bunch. Its Gaussian edge then fills the first rows.
    private static bool RisesGradually(double[] times, double[] values, int onset)
    {
        if (onset < 2 || times[onset - 1] <= 0)
        {
            return false;
        }

        var half = values.Max(Math.Abs) / 2;
        var halfway = Array.FindIndex(values, value => Math.Abs(value) >= half);
        return halfway > onset && times[onset] - times[0] > 0.2 * (times[halfway] - times[0]);
    }
}
