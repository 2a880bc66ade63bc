namespace Blond;

/// <summary>Whether there are enough macroparticles: their shot noise in the induced voltage, against that voltage and against the RF.</summary>
internal static class NoiseCheck
{
    private const double MostOfPeak = 0.1, MostOfRf = 0.01;

    public static IEnumerable<Finding> Run(CheckedStation station)
    {
        if (station.Bunches.Length == 0 || station.Peak == 0)
        {
            yield break;
        }

        var variance = Variance(station);
        var worst = station.Bunches.Select(bunch =>
        {
            var noise = Math.Sqrt(station.Beam.BinsOf(bunch).Where(bin => station.Beam.Core[bin]).Select(bin => variance[bin]).Append(0).Max());
            var focusing = Focusing(station.Turn, bunch);
            var (excess, count) = (noise / Math.Max(MostOfPeak * station.Peak, MostOfRf * focusing), bunch.Intensity / bunch.Weight);
            return (Noise: noise, Focusing: focusing, Count: count, Needed: excess > 1 ? count * excess * excess : 0);
        }).MaxBy(bunch => bunch.Needed);
        if (worst.Needed > 0)
        {
            // Two digits, with a little to spare.
            var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(worst.Needed)) - 1));
            var needed = Invariant($"{Math.Ceiling(1.1 * worst.Needed / unit) * unit:N0}").Replace(',', '_');
            var ofRf = worst.Focusing > 0 ? $" and {Format.Percent(worst.Noise / worst.Focusing)} of the RF's change over one rms length" : "";
            yield return new("too-few-particles", "station", worst.Needed,
                Invariant($"With {Format.Count((long)Math.Round(worst.Count), "macroparticle")} in a bunch, the induced voltage of station {station.Index} has a noise of {Format.Quantity(worst.Noise, "V", 3)}: ") +
                $"{Format.Percent(worst.Noise / station.Peak)} of its peak{ofRf}. That heats the beam. Set Macroparticles = {needed}, or use fewer bins.");
        }
    }

    /// <summary>σ|dV_rf/dΔt| in V, as a difference over one σ, so that a flattened bucket does not count as no RF at all.</summary>
    private static double Focusing(FrozenTurn turn, Lump bunch)
    {
        double Kick(double sigmas) => RfTerm.Kick(turn.Rf, bunch.Mean + sigmas * bunch.Shape.Sigma);
        return (Math.Abs(Kick(1) - Kick(0)) + Math.Abs(Kick(-1) - Kick(0))) / (2 * Math.Abs(turn.Ring.Species.Charge));
    }

    /// <summary>Q_p Σ_k tap(k)² Q_{i−k} in V², for one passage. The taps of all solvers together are the voltage of a unit charge.</summary>
    private static double[] Variance(CheckedStation station)
    {
        var (beam, layout) = (station.Beam, station.Grid.Layout);
        var squares = new double[layout.Bins];
        foreach (var bunch in station.Bunches)
        {
            foreach (var bin in beam.BinsOf(bunch).Where(bin => beam.Core[bin]))
            {
                squares[bin] = Math.Max(squares[bin], Math.Abs(bunch.Weight * beam.ParticleCharge * beam.Charge[bin]));
            }
        }

        double[] Response(int bin)
        {
            var unit = new double[layout.Bins];
            unit[bin] = 1;
            return station.Solve(unit);
        }

        var widest = layout.Windows.MaxBy(window => window.Bins);
        var (behind, ahead) = (Response(widest.Offset), Response(widest.Offset + widest.Bins - 1));
        double[] near = [.. ahead.AsSpan(widest.Offset, widest.Bins - 1), .. behind.AsSpan(widest.Offset, widest.Bins)];

        // Every bunch is given what the others add at the end of the train, which mirrors what a charge at its head does to them.
        var fromHead = widest.Offset == 0 ? behind : Response(0);
        var variance = new double[layout.Bins];
        Array.Fill(variance, Enumerable.Range(0, layout.Bins).Skip(layout.Windows[0].Bins).Sum(bin => fromHead[bin] * fromHead[bin] * squares[bin]));
        new ConvolutionSolver([new SquaredTaps(near)]).AddVoltage(beam.Passage, squares, variance);
        return variance;
    }

    /// <summary>Minus the squares of taps whose middle one has the lag zero; a solver subtracts.</summary>
    private sealed class SquaredTaps(double[] values) : TapSource([])
    {
        public override bool Acts(int turn, bool closed) => turn == 0;

        public override (double First, double Last) Reach(BinGrid grid) => (-values.Length / 2, values.Length / 2);

        public override void Add(in Passage passage, double firstLag, Span<double> taps)
        {
            var first = (long)firstLag + values.Length / 2;
            for (var i = Math.Max(0, -first); i < Math.Min(taps.Length, values.Length - first); i++)
            {
                taps[(int)i] -= values[first + i] * values[first + i];
            }
        }
    }
}
