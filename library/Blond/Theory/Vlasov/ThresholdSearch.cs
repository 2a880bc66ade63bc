namespace Blond;

/// <summary>Solves gain = 1 for the intensity, by the secant method. The eigenvalues would not do: the mode leaves the band tangentially.</summary>
internal sealed class ThresholdSearch(VlasovProblem problem)
{
    private const double Tolerance = 1e-6, MostMeshShift = 0.03, LeastSteepness = 0.3;
    private const int MostSteps = 40, MostFailures = 6;

    public List<Warning> Warnings { get; } = [];

    /// <exception cref="InputException">No threshold was found.</exception>
    public double Run()
    {
        var (last, failures, obstacle) = ((Intensity: 0.0, Gain: 0.0), 0, "");
        var (below, above, next) = (0.0, double.PositiveInfinity, FirstGuess());
        for (var step = 0; step < MostSteps && failures < MostFailures; step++)
        {
            StationaryBunch bunch;
            double gain;
            try
            {
                gain = Gain(bunch = problem.Stationary(next), problem.Options.Orbits, problem.Options.Azimuthal);
            }
            catch (InputException refusal)
            {
                (obstacle, failures, above, next) = (refusal.Message, failures + 1, next, (below + next) / 2);
                continue;
            }

            if (Math.Abs(gain - 1) < Tolerance)
            {
                Judge(bunch);
                return next;
            }

            (below, above) = gain < 1 ? (next, above) : (below, next);
            var slope = (gain - last.Gain) / (next - last.Intensity);
            last = (next, gain);
            next = slope > 0 ? Math.Clamp(next + (1 - gain) / slope, next / 2, 2 * next) : gain < 1 ? 2 * next : next / 2;
            next = next > below && next < above ? next : (below + above) / 2;
        }

        throw new InputException($"No threshold for the loss of Landau damping was found: the last gain is {Format.Plain(last.Gain, digits: 3)}, at an intensity of " +
            $"{Format.Plain(last.Intensity, digits: 4)}, and it must reach 1. {(obstacle.Length > 0 ? obstacle : "Look at Modes.Solve at a few intensities, or track the bunch.")}");
    }

    /// <summary>The threshold if the well were not distorted. Starting there, the result does not depend on the intensity that the bunch was given.</summary>
    private double FirstGuess()
    {
        var unit = problem.Stationary(0) with { Strength = VlasovProblem.Strength(problem.Turn, 1) };
        var gain = Gain(unit, problem.Options.Orbits, problem.Options.Azimuthal);
        return gain > 0 ? 1 / gain : throw new InputException(
            "The ring has no impedance that moves a mode out of the band (the gain is 0), so Landau damping is never lost. " +
            "Add one with ring.WithImpedances(…), or raise MaxFrequency.");
    }

    private double Gain(StationaryBunch bunch, int orbits, int azimuthal)
    {
        var mesh = problem.Mesh(bunch, orbits);
        return !mesh.EdgeIsInside ? new VlasovMatrix(problem, bunch, mesh, mesh.BandsOverlap ? 1 : azimuthal).Gain() : throw new InputException(
            $"At an intensity of {Format.Plain(bunch.Intensity, digits: 4)} the synchrotron frequency has its highest or lowest value at an inner orbit of the bunch, " +
            "where the criterion for a threshold does not hold. Use Modes.Solve, or track the bunch.");
    }

    private void Judge(StationaryBunch bunch)
    {
        var (orbits, azimuthal) = (problem.Options.Orbits, problem.Options.Azimuthal);
        Warnings.AddRange(bunch.Warnings);
        if (problem.Mesh(bunch, orbits) is { BandsOverlap: true } mesh)
        {
            Warnings.Add(ModeSolution.BandsOverlap(mesh));
        }

        double Try(StationaryBunch other, int count, int highest) => new VlasovMatrix(problem, other, problem.Mesh(other, count), highest).Gain();
        double Steepness(double share) => Math.Log(Try(problem.Stationary(share * bunch.Intensity), orbits, azimuthal)) / Math.Log(share);

        // A gain that lingers just below 1 and rises only when the well is about to break is no better than one that creeps up to it.
        var steepness = Steepness(0.98);
        if (Math.Min(steepness, Steepness(0.5)) is var least && !(least >= LeastSteepness))
        {
            Warnings.Add(new(WarningCode.ThresholdIllConditioned, $"Near the threshold of {Format.Plain(bunch.Intensity, digits: 3)} the gain rises only as the intensity to the power " +
                $"{Format.Plain(least, digits: 2)}, so a small change of the model moves the threshold far. Take it as a rough figure."));
        }

        var shift = Math.Abs(Math.Log(Try(bunch, orbits / 2, (azimuthal + 1) / 2)) / steepness);
        if (!(shift <= MostMeshShift))
        {
            Warnings.Add(new(WarningCode.ThresholdMesh, $"Halving the mesh moves the threshold of {Format.Plain(bunch.Intensity, digits: 3)} by about {Format.Percent(shift)}. " +
                "Double Orbits and Azimuthal in ModeOptions until it settles. For a bunch with a sharp edge it may never do so."));
        }
    }
}
