namespace Blond;

/// <summary>A stationary bunch from a measured profile.</summary>
internal sealed record MeasuredLineDensity : MatchedDistribution
{
    private const int TableLevels = 1024;
    private const int RoundsForSkew = 3;

    /// <summary>
    /// Shares of the peak. Beyond the bucket, a lower density is noise; up to the faint one it is a tail, and is cut
    /// with a warning.
    /// </summary>
    private const double NegligibleLevel = 1e-3, FaintLevel = 0.05;

    /// <summary>The largest share of the charge that a faint tail may have beyond one end of the bucket.</summary>
    private const double FaintCharge = 0.03;

    /// <summary>Times from the peak in s, and the density less its baseline with unit integral, out to where it first reaches zero.</summary>
    private readonly ValueList<double> offsets, values;
    private readonly ProfileHalf half;

    /// <summary>The baseline as a share of the peak, if the record ends while the bunch still slopes; otherwise zero.</summary>
    private readonly double cutAt;

    public MeasuredLineDensity(ValueList<double> times, ValueList<double> density, ProfileHalf half)
    {
        Require.SameCount(times.Count, "times", density.Count, "values", "A line density");
        Require.Rising(times.Span, "The times of a line density", "s");
        Require.AllFinite(density.Span, "The values of a line density");
        var (early, late, highest) = (EndLevel([.. density]), EndLevel([.. density.Reverse()]), density.DefaultIfEmpty().Max());
        var baseline = Math.Max(early.Level, late.Level);
        if (density.Count(value => value > baseline) < 5 || Math.Abs(early.Level - late.Level) > 0.1 * (highest - baseline))
        {
            throw new InputException(Invariant($"A line density of {Format.Count(times.Count, "sample")} does not rise to a peak of five samples or more from one baseline at both ends. ") +
                "Give the whole bunch with a little baseline on each side, and reverse the sign of a negative pulse.");
        }

        cutAt = Math.Max(early.Rise, late.Rise) * density.Count > 0.6 * (highest - baseline) ? baseline / highest : 0;
        double[] all = [.. density];
        var (firstPeak, lastPeak) = (Array.IndexOf(all, highest), Array.IndexOf(all, highest));
        while (lastPeak + 1 < all.Length && all[lastPeak + 1] == highest)
        {
            lastPeak++;
        }

        var (first, last) = (Array.FindLastIndex(all, firstPeak, value => value <= baseline), Array.FindIndex(all, lastPeak, value => value <= baseline));
        if (first < 0 || last < 0)
        {
            throw new InputException("The highest sample of a line density lies at its end. Give the whole bunch with a little baseline on each side.");
        }

        var (peakTime, peak) = firstPeak == lastPeak ? Vertex(times, all, firstPeak) : ((times[firstPeak] + times[lastPeak]) / 2, highest);
        var step = (times[last] - times[first]) / (last - first);
        (double Offset, double Value)[] samples =
        [
            .. Enumerable.Range(first, last - first + 1).Select(i => (Offset: times[i] - peakTime, Value: Math.Max(0, all[i] - baseline)))
                .Where(sample => Math.Abs(sample.Offset) > 1e-3 * step).Append((0, peak - baseline)).Order(),
        ];
        var area = samples.Zip(samples.Skip(1), (left, right) => (right.Offset - left.Offset) * (left.Value + right.Value) / 2).Sum();
        (offsets, values, this.half) = (new(samples.Select(sample => sample.Offset)), new(samples.Select(sample => sample.Value / area)), half);
    }

    /// <summary>The halves that are inverted: −1 for the early one, and +1 for the late.</summary>
    private int[] Sides => half == ProfileHalf.Both ? [-1, 1] : [half == ProfileHalf.Early ? -1 : 1];

    /// <summary>The induced voltage follows from the given profile and moves with it, so only its position is iterated.</summary>
    public override SmoothLine Try(Well well) => new(well.Center, [(Math.Max(offsets[0], well.Left), Math.Min(offsets[^1], well.Right))], Given);

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings)
    {
        var (signed, top) = SignedDensity(well, lineFactor: null);
        var density = PositivePart(signed, top, well);

        // Abel's inversion is that of the parabola. What another kinetic term adds to the line density is taken off, and it is done again.
        for (var round = 0; round < RoundsForSkew && !well.Turn.Kinetic.IsParabola; round++)
        {
            (signed, top) = SignedDensity(well, density.LineFactor);
            density = PositivePart(signed, top, well);
        }

        var bunch = new MatchedBunch(well, density, top);
        var negative = PositivePart(level => -signed(level), top, well);
        if (bunch.Line.Average(x => negative.Line(well.Potential.At(x))) is > 0.01 and var removed)
        {
            warnings.Add(new(WarningCode.ProfileNotStationary, $"Inverting the line density gave a negative phase-space density; setting it to zero adds {Format.Percent(removed)} to the charge. " +
                "Smooth or fit the profile first."));
        }

        if (cutAt > 0.02)
        {
            warnings.Add(new(WarningCode.ProfileCut, $"The line density still slopes at its ends, at {Format.Percent(cutAt)} of its peak. That level was taken as the baseline, which makes the bunch too short. " +
                "Give a longer record, or a fitted profile that falls to zero."));
        }

        var tails = Sides.Select(side => Beyond(well, side)).Where(tail => tail.Level > NegligibleLevel).ToArray();
        if (tails.Length > 0)
        {
            warnings.Add(new(WarningCode.ProfileTail,
                $"The line density has a tail of up to {Format.Percent(tails.Max(tail => tail.Level))} of its peak beyond " +
                "the bucket. " +
                $"It holds {Format.Percent(tails.Sum(tail => tail.Charge))} of the charge, and was cut at the bucket's end. " +
                "Subtract it from the profile if it is the pick-up's response and not beam."));
        }

        if (offsets.Max(x => Math.Abs(bunch.Line.At(well.Center + x) - Given(x))) / values.Max() is > 0.05 and var difference)
        {
            warnings.Add(new(WarningCode.ProfileNotReproduced, $"The matched bunch differs from the given line density by {Format.Percent(difference)} of its peak, so the profile " +
                "is noisy, or is not stationary in this well. Smooth it; check the voltage, the ramp and the impedance, or choose one half with ProfileHalf."));
        }

        return bunch;
    }

    /// <summary>The inversion of the early (−1) or the late (+1) half.</summary>
    /// <param name="well">The bucket.</param>
    /// <param name="side">The half.</param>
    /// <param name="lineFactor">What the line density is first divided by, against the potential in eV.</param>
    public AbelInversion Invert(Well well, int side, Func<double, double>? lineFactor = null)
    {
        var samples = offsets.Zip(values).Where(sample => side * sample.First >= 0).OrderBy(sample => side * sample.First).ToList();
        var end = side < 0 ? well.Left : well.Right;
        if (side * samples[^1].First > side * end)
        {
            var tail = Beyond(well, side);
            var isFaint = tail.Level <= FaintLevel && tail.Charge <= FaintCharge;
            if (!isFaint && Given(end) > NegligibleLevel * values.Max())
            {
                throw new InputException($"The line density is larger than its bucket: {Format.Quantity(Math.Abs(end), "s")} {(side < 0 ? "before" : "after")} the peak, where the bucket ends, " +
                    $"it is still at {Format.Percent(Given(end) / values.Max())} of the peak, " +
                    $"and {Format.Percent(tail.Charge)} of the charge lies beyond. " +
                    "Check that the times are in s, subtract a pedestal, or raise the RF voltage.");
            }

            samples = [.. samples.Where(sample => side * sample.First < side * end - 1e-6 * Math.Abs(end)), (end, 0)];
        }

        double[] potentials = [.. samples.Select(sample => well.Potential.At(sample.First))];
        var risesThroughout = potentials.Zip(potentials.Skip(1)).All(pair => pair.Second > pair.First);
        if (!risesThroughout)
        {
            var length = Format.Quantity(offsets[^1] - offsets[0], "s");
            throw new InputException(
                $"The potential well has a second minimum within the {length} of the line density, so the profile " +
                "does not fix the distribution. Use a family such as Distribution.Binomial.");
        }

        var densities = samples.Zip(potentials, (sample, potential) => sample.Second / (lineFactor?.Invoke(potential) ?? 1));
        return new(potentials, [.. densities], well.Turn.Kinetic.Coefficient);
    }

    public override string ToString() => $"From a line density of {Format.Count(offsets.Count, "sample")} over {Format.Quantity(offsets[^1] - offsets[0], "s")}";

    private static GeneralDensity PositivePart(Func<double, double> signed, double top, Well well) =>
        new(level => Math.Max(0, signed(level)), top, well.Turn.Kinetic);

    /// <summary>F(H) as the mean of the inverted halves, which may be negative, and the level in eV at which it ends.</summary>
    private (Func<double, double> Density, double Top) SignedDensity(Well well, Func<double, double>? lineFactor)
    {
        AbelInversion[] halves = [.. Sides.Select(side => Invert(well, side, lineFactor))];
        var top = halves.Max(inversion => inversion.Top);
        var levels = Enumerable.Range(0, TableLevels + 1).Select(i => top * Math.Pow((double)i / TableLevels, 2));
        double[] table = [.. levels.Select(level => halves.Average(inversion => inversion.At(level)))];
        double At(double level)
        {
            var position = TableLevels * Math.Sqrt(Math.Clamp(level / top, 0, 1));
            var index = Math.Min((int)position, TableLevels - 1);
            return double.Lerp(table[index], table[index + 1], position - index);
        }

        return (At, top);
    }

    /// <summary>The level at the start of a record and its rise per sample. A clean record gives its first sample, and a noisy one the mean of its outer twentieth.</summary>
    private static (double Level, double Rise) EndLevel(double[] density)
    {
        var outer = density[..Math.Min(density.Length, Math.Max(2, density.Length / 20))];
        return outer.Length < 2 ? (0, 0) : outer.Zip(outer.Skip(1)).All(pair => pair.Second >= pair.First) ? (outer[0], outer[1] - outer[0]) : (outer.Average(), 0);
    }

    /// <summary>The top of the parabola through a sample and its neighbours.</summary>
    private static (double Time, double Value) Vertex(ValueList<double> times, double[] density, int i)
    {
        var (before, after) = (times[i] - times[i - 1], times[i + 1] - times[i]);
        var (rise, fall) = ((density[i] - density[i - 1]) / before, (density[i + 1] - density[i]) / after);
        var (slope, curvature) = ((rise * after + fall * before) / (before + after), (fall - rise) / (before + after));
        return (times[i] - slope / (2 * curvature), density[i] - slope * slope / (4 * curvature));
    }

    /// <summary>
    /// What lies beyond the early (−1) or late (+1) end of the bucket: its highest level as a share of the peak, and
    /// its share of the charge.
    /// </summary>
    private (double Level, double Charge) Beyond(Well well, int side)
    {
        var end = side < 0 ? well.Left : well.Right;
        double[] nodes = [.. offsets.Where(offset => side * offset > side * end).Append(end).Order()];
        var charge = nodes.Zip(nodes.Skip(1), (left, right) => (right - left) * (Given(left) + Given(right)) / 2).Sum();
        return (nodes.Max(Given) / values.Max(), charge);
    }

    private double Given(double x) => Interpolation.LinearOrZero(offsets.Span, values.Span, x);
}
