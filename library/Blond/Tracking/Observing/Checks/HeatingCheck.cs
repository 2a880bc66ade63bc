namespace Blond;

/// <summary>Whether there are enough macroparticles: how much their noise heats the beam over the turns that are run.</summary>
internal sealed class HeatingCheck(IBeamView view, WarningLog warnings)
{
    /// <summary>The growth that is warned of, and that which the advice leaves.</summary>
    private const double MostGrowth = 0.01, AdvisedGrowth = 0.005;

    /// <summary>The rate is found anew when the beam or the bins have changed it by about this factor.</summary>
    private const double RateChange = 1.5;

    /// <summary>Fewer macroparticles than this are test particles, or a rigid bunch, and stand for no distribution.</summary>
    private const int FewestParticles = 32;

    /// <summary>The sum of G over the turns so far.</summary>
    private double sum;
    private long summedUntil;

    /// <summary>G of the noisiest bunch, and that bunch with its macroparticles.</summary>
    private double rate;
    private int bunch;
    private double macroparticles;

    /// <summary>The <see cref="Noisiest"/> figure and the width of the bins in s for which the rate was found.</summary>
    private (double Figure, double Width) foundFor;

    private bool isStale = true;

    /// <summary>Notes that bunches have been added.</summary>
    public void Forget() => isStale = true;

    /// <summary>Before a run of so many turns.</summary>
    public void Foresee(long turns)
    {
        if (isStale)
        {
            Renew();
        }

        Judge(sum + rate * (view.Cycle.State.Turn + turns - summedUntil), view.Cycle.State.Turn + turns);
    }

    /// <summary>At fixed turns of a run.</summary>
    public void Examine()
    {
        Renew();
        Judge(sum, summedUntil);
    }

    /// <summary>If the checkpoint has nothing that suits, the sum starts at the restored turn.</summary>
    public void Keep(StateArchive archive)
    {
        if (!archive.Part("heating", Keep, "Ring", "Bunches", "Options"))
        {
            sum = 0;
            summedUntil = view.Cycle.State.Turn;
            foundFor = default;
            isStale = true;
        }
    }

    private void Keep(StateStream state)
    {
        state.Keep(ref sum);
        state.Keep(ref summedUntil);
        state.Keep(ref rate);
        state.Keep(ref bunch);
        state.Keep(ref macroparticles);
        state.Keep(ref foundFor.Figure);
        state.Keep(ref foundFor.Width);
        state.Keep(ref isStale);
    }

    /// <summary>The share by which the rms energy spread rises until damping balances a rate G, for a damping time in turns.</summary>
    private static double DampedGrowth(double rate, double dampingTurns) =>
        Math.Sqrt((1 + Math.Sqrt(1 + 2 * rate * dampingTurns)) / 2) - 1;

    /// <summary>Brings the sum up to this turn, and the rate up to the present beam.</summary>
    private void Renew()
    {
        var turn = view.Cycle.State.Turn;
        sum += rate * (turn - summedUntil);
        summedUntil = turn;
        isStale = false;
        if (view.CollectiveStations.Count == 0 || view.Beam.ParticlesPerWeight == 0 || view.Beam.Meshes is not null)
        {
            return;
        }

        var (noisiest, moments, figure) = Noisiest();
        var width = view.BinWidth(view.CollectiveStations[0]);
        bool HasChanged(double now, double before) => now > RateChange * before || before > RateChange * now;
        if (HasChanged(figure, foundFor.Figure) || HasChanged(width, foundFor.Width))
        {
            rate = figure > 0 ? NoiseHeating.Of(view, noisiest, moments) : 0;
            bunch = noisiest;
            macroparticles = view.Beam.Bunches[noisiest].Macroparticles;
            foundFor = (figure, width);
        }
    }

    /// <summary>The bunch with the largest factor in front of the integral of G, which is the figure, but for constants.</summary>
    private (int Bunch, Moments Moments, double Figure) Noisiest()
    {
        (int Bunch, Moments Moments, double Figure) noisiest = default;
        var bunches = view.Moments();
        for (var index = 0; index < bunches.Length; index++)
        {
            var moments = bunches[index];
            var slip = Math.Abs(view.Cycle.State.DriftPerEnergy) * moments.SigmaE;
            var figure = moments.Count * Math.Pow(view.Beam.WeightOf(index) / moments.SigmaE, 2) / (moments.SigmaT * slip);
            if (moments.Count >= FewestParticles && double.IsFinite(figure) && figure > noisiest.Figure)
            {
                noisiest = (index, moments, figure);
            }
        }

        return noisiest;
    }

    /// <summary>Whether the continuum engine can track this beam, at less cost than so many macroparticles in each bunch.</summary>
    private bool WouldContinuumServe(double macroparticlesNeeded)
    {
        // A mesh costs as much as about 20,000 particles, and an unstable bunch needs a few times the nodes.
        const double particlesOfMesh = 100_000;
        var beam = view.Beam;
        return macroparticlesNeeded > particlesOfMesh
            && beam.Ranks is null
            && view.Cycle.Ring.Apertures.Count == 0
            && beam.Bunches.All(one => one.Distribution is not UnmatchedDistribution { InBucket: false } and not GivenParticles)
            && MeshChecks.Obstacle(view.Freeze(), beam.Bunches, view.IsPeriodic) is null;
    }

    /// <param name="summed">The sum of G up to a turn.</param>
    /// <param name="turn">That turn.</param>
    private void Judge(double summed, long turn)
    {
        // No growth is larger than that of the emittance without damping.
        if (!(Math.Sqrt(1 + 2 * summed) - 1 > MostGrowth))
        {
            return;
        }

        var dampingTurns = view.Freeze().Relaxation.DampingTurns;
        var isDamped = double.IsFinite(dampingTurns);
        double Growth(double factorOnParticles)
        {
            var ofEmittance = Math.Sqrt(1 + 2 * summed / factorOnParticles);
            return isDamped ? Math.Min(Math.Sqrt(ofEmittance) - 1, DampedGrowth(rate / factorOnParticles, dampingTurns)) : ofEmittance - 1;
        }

        if (!(Growth(1) > MostGrowth))
        {
            return;
        }

        // The advice has two digits, and is written as a C# number.
        var needed = macroparticles * Math.Exp(Roots.Between(logarithm => Growth(Math.Exp(logarithm)) - AdvisedGrowth, 0, 100));
        var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(needed)) - 1));
        var advised = Invariant($"{Math.Ceiling(needed / unit) * unit:N0}").Replace(',', '_');
        var message = Invariant($"The noise of {Format.Count((long)macroparticles, "macroparticle")} heats bunch {bunch}: ") +
            $"it raises the {(isDamped ? "energy spread" : "emittance")} by about {Format.Percent(Growth(1))} " +
            Invariant($"by turn {turn:N0}. Set Macroparticles = {advised}, which leaves {Format.Percent(AdvisedGrowth)}.");
        if (WouldContinuumServe(needed))
        {
            message += " Engine.Continuum has no noise at all, and would be faster here.";
        }

        warnings.Add(new Warning(WarningCode.TooFewParticles, message, view.Cycle.State.Turn));
    }
}
