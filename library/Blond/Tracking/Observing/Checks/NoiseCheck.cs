namespace Blond;

/// <summary>
/// Whether there are enough macroparticles: their shot noise in the induced voltage, against that voltage and against the RF.
/// </summary>
internal static class NoiseCheck
{
    // The noise is too large if it exceeds both of these shares: of the peak induced voltage, and of the RF's focusing.
    private const double MostOfPeak = 0.1;
    private const double MostOfRf = 0.01;

    public static IEnumerable<Finding> Run(CheckedStation station)
    {
        if (station.Bunches.Length == 0 || station.Peak == 0)
        {
            yield break;
        }

        var variance = Variance(station);
        var worst = station.Bunches.Select(bunch => NoiseOf(station, bunch, variance)).MaxBy(bunch => bunch.Needed);
        if (worst.Needed > 0)
        {
            yield return new Finding("too-few-particles", "station", Severity: worst.Needed, Message(station, worst));
        }
    }

    private static BunchNoise NoiseOf(CheckedStation station, Lump bunch, double[] variance)
    {
        var largestVariance = CoreBins(station.Beam, bunch).Select(bin => variance[bin]).Append(0).Max();
        var noise = Math.Sqrt(largestVariance);
        var focusing = Focusing(station.Turn, bunch);
        var excess = noise / Math.Max(MostOfPeak * station.Peak, MostOfRf * focusing);

        // The noise falls as the root of the number of macroparticles.
        var macroparticles = bunch.Intensity / bunch.Weight;
        var needed = excess > 1 ? macroparticles * excess * excess : 0;
        return new BunchNoise(noise, focusing, macroparticles, needed);
    }

    private static string Message(CheckedStation station, BunchNoise bunch)
    {
        // The advice has two digits, with a little to spare, and is written as a C# number.
        var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(bunch.Needed)) - 1));
        var rounded = Math.Ceiling(1.1 * bunch.Needed / unit) * unit;
        var advised = Invariant($"{rounded:N0}").Replace(',', '_');

        var present = Format.Count((long)Math.Round(bunch.Macroparticles), "macroparticle");
        var ofRf = bunch.Focusing > 0
            ? $" and {Format.Percent(bunch.Noise / bunch.Focusing)} of the RF's change over one rms length"
            : "";
        return Invariant($"With {present} in a bunch, the induced voltage of station {station.Index} ") +
            $"has a noise of {Format.Quantity(bunch.Noise, "V", 3)}: " +
            $"{Format.Percent(bunch.Noise / station.Peak)} of its peak{ofRf}. " +
            $"That heats the beam. Set Macroparticles = {advised}, or use fewer bins.";
    }

    private static IEnumerable<int> CoreBins(SmoothBeam beam, Lump bunch) => beam.BinsOf(bunch).Where(bin => beam.Core[bin]);

    /// <summary>σ|dV_rf/dΔt| in V, as a difference over one σ, so that a flattened bucket does not count as no RF at all.</summary>
    private static double Focusing(FrozenTurn turn, Lump bunch)
    {
        double Kick(double sigmas) => RfTerm.Kick(turn.Rf, bunch.Mean + sigmas * bunch.Shape.Sigma);
        var late = Math.Abs(Kick(1) - Kick(0));
        var early = Math.Abs(Kick(-1) - Kick(0));
        return (late + early) / (2 * Math.Abs(turn.Ring.Species.Charge));
    }

    /// <summary>The variance of the voltage in each bin i, for one passage: Q_p Σ_k tap(k)² Q_{i−k} in V².</summary>
    /// <remarks>
    /// Q_p is the charge of a macroparticle, and Q_i that of a bin. The taps of all solvers together are the voltage of
    /// a unit charge.
    /// </remarks>
    private static double[] Variance(CheckedStation station)
    {
        var layout = station.Grid.Layout;
        var chargeVariance = ChargeVariance(station);

        // A charge at the start of the widest window gives the taps behind a charge, and one at its end those ahead.
        var widest = layout.Windows.MaxBy(window => window.Bins);
        var behind = VoltageOfUnitCharge(station, widest.Offset);
        var ahead = VoltageOfUnitCharge(station, widest.Offset + widest.Bins - 1);
        double[] nearTaps = [.. ahead.AsSpan(widest.Offset, widest.Bins - 1), .. behind.AsSpan(widest.Offset, widest.Bins)];

        // Every bunch is given the noise that the others add at the end of the train. By symmetry, the taps for that
        // are the voltage of a charge at the head of the train.
        var fromHead = widest.Offset == 0 ? behind : VoltageOfUnitCharge(station, 0);
        var ofOtherBunches = 0.0;
        for (var bin = layout.Windows[0].Bins; bin < layout.Bins; bin++)
        {
            ofOtherBunches += fromHead[bin] * fromHead[bin] * chargeVariance[bin];
        }

        var variance = new double[layout.Bins];
        Array.Fill(variance, ofOtherBunches);
        var solver = new ConvolutionSolver([new SquaredTaps(nearTaps)]);
        solver.AddVoltage(station.Beam.Passage, chargeVariance, variance);
        return variance;
    }

    /// <summary>Q_p Q_i in C², in the core of the beam. Where bunches overlap, the heaviest macroparticles count.</summary>
    private static double[] ChargeVariance(CheckedStation station)
    {
        var beam = station.Beam;
        var variance = new double[station.Grid.Layout.Bins];
        foreach (var bunch in station.Bunches)
        {
            foreach (var bin in CoreBins(beam, bunch))
            {
                variance[bin] = Math.Max(variance[bin], Math.Abs(bunch.Weight * beam.ParticleCharge * beam.Charge[bin]));
            }
        }

        return variance;
    }

    private static double[] VoltageOfUnitCharge(CheckedStation station, int bin)
    {
        var charge = new double[station.Grid.Layout.Bins];
        charge[bin] = 1;
        return station.Solve(charge);
    }

    /// <param name="Noise">The largest rms noise in the core of the bunch, in V.</param>
    /// <param name="Focusing">The RF's change over one rms length, in V.</param>
    /// <param name="Macroparticles">How many the bunch has.</param>
    /// <param name="Needed">How many it needs; 0 if it has enough.</param>
    private readonly record struct BunchNoise(double Noise, double Focusing, double Macroparticles, double Needed);

    /// <summary>The squares of taps whose middle one has the lag zero. They are negated, because a solver subtracts.</summary>
    private sealed class SquaredTaps(double[] values) : TapSource([])
    {
        public override bool Acts(int turn, bool closed) => turn == 0;

        public override (double First, double Last) Reach(BinGrid grid) => (-values.Length / 2, values.Length / 2);

        public override void Add(in Passage passage, double firstLag, Span<double> taps)
        {
            var first = (long)firstLag + values.Length / 2;
            var end = Math.Min(taps.Length, values.Length - first);
            for (var i = Math.Max(0, -first); i < end; i++)
            {
                taps[(int)i] -= values[first + i] * values[first + i];
            }
        }
    }
}
