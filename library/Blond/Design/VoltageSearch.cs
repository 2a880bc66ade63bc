namespace Blond;

/// <summary>Finds, at each time, the lowest main voltage with which an orbit of the bucket holds an area.</summary>
/// <param name="still">The ring.</param>
/// <param name="second">Makes a further system for each trial ring, if given.</param>
internal sealed class VoltageSearch(StillRing still, Func<Ring, RfSystem>? second)
{
    private const double Growth = 1.5, Tolerance = 1e-6;

    /// <summary>The area in eV s is that of the orbit at a filling √(H/H_sep).</summary>
    public Curve Along(IEnumerable<double> times, Curve area, Curve filling, string name)
    {
        double[] nodes = [.. Require.Given(times, "The list of times")];
        Require.Positive(nodes.Length, "The number of times of a voltage program");
        Require.Rising(nodes, "The times of a voltage program", "s");
        var above = Array.ConvertAll(nodes, time => still.At(time).At(0).SlipFactor > 0);
        if (Array.IndexOf(above, !above[0]) is >= 0 and var crossed)
        {
            throw new InputException($"The ring crosses transition between {Format.Quantity(nodes[crossed - 1], "s")} and {Format.Quantity(nodes[crossed], "s")}, where the bucket's area has no bound. " +
                "Design the two sides apart, and join their voltages.");
        }

        return Curve.Linear(nodes, nodes.Select(time =>
        {
            Host.StopIfCancelled();
            var (wanted, share) = (area.At(time), filling.At(time));
            Require.Positive(wanted, $"The {name} at {Format.Quantity(time, "s")}", "eV s");
            return share is > 0 and <= 1 ? Solve(time, wanted, share, name)
                : throw new InputException($"The filling is {Format.Plain(share)} at {Format.Quantity(time, "s")}, but it is the bunch's height as a share of the bucket's. Give more than 0, and at most 1.");
        }));
    }

    private double Solve(double time, double wanted, double filling, string name)
    {
        var ring = still.At(time);
        var turn = new FrozenTurn(new Cycle(ring));
        if (turn.State.SlipFactor == 0)
        {
            throw new InputException($"At {Format.Quantity(time, "s")} the ring is exactly at transition, where the bucket's area has no bound. Leave that time out.");
        }

        var (charge, omega) = (Math.Abs(ring.Species.Charge), Math.Tau * still.Main[0].Harmonic / turn.State.RevolutionPeriod);
        var present = still.MainAt(turn.State.Instant with { Period = turn.State.RevolutionPeriod }).Voltage;
        var sign = present < 0 ? -1 : 1;
        InputException? refusal = null;
        (double Area, double Voltage) largest = default;
        Well? limited = null;
        double Area(double voltage)
        {
            try
            {
                var well = Well.TryBare(new(new Cycle(Trial(ring, present, sign * voltage))), 0);
                var area = well?.Area(filling * filling * well.Depth) ?? 0;
                limited ??= well is { IsLimitedByDrift: true } ? well : null;
                largest = area > largest.Area ? (area, voltage) : largest;
                return area;
            }
            catch (InputException tooLow) when (second is not null)
            {
                // As for a flat potential, which needs more than the least voltage.
                refusal = tooLow;
                return 0;
            }
        }

        // The voltage of a stationary bucket of that area sets the first step. Beyond the highest, the motion is unstable from turn to turn.
        var coefficient = KineticTerm.Parabola(turn.State).Coefficient;
        var stationary = wanted * wanted * coefficient * turn.State.RevolutionPeriod * Math.Pow(omega, 3) / (128 * charge);
        var least = Math.Abs(turn.EnergyNeeded) / charge;
        var highest = least + 2 * Math.Pow(still.Main.Length, 2) / (coefficient * turn.State.RevolutionPeriod * omega * charge);
        var (low, high) = (0.0, 1e-3 * Math.Min(stationary, highest - least));
        for (; Area(least + high) < wanted && least + high < highest; high = Math.Min(Growth * high, highest - least + 1e-9 * highest))
        {
            low = high;
        }

        if (limited is not null && largest.Area < wanted)
        {
            // The area peaks where the higher orders of the slip factor take over, and the steps may have passed over that peak.
            var extra = largest.Voltage - least;
            low = extra / Growth;
            high = MathNet.Numerics.FindMinimum.OfScalarFunctionConstrained(share => -Area(least + share * extra), 1 / Growth, Growth) * extra;
            if (Area(least + high) < wanted)
            {
                var limit = limited.IsAlphaBucket ? "the slip factor changes its sign within a higher bucket" : "a higher bucket would take half of the kinetic energy";
                throw new InputException($"No voltage gives the {name} of {Format.Plain(wanted, "eV s", 4)} at {Format.Quantity(time, "s")}: {limit}. " +
                    $"The nearest is {Format.Plain(largest.Area, "eV s", 4)}, with {Format.Quantity(sign * largest.Voltage, "V", 4)}.");
            }
        }

        // With no main voltage at all, another harmonic would count the buckets.
        // An area that is out of reach ends at the nearest voltage, which the refusal below names.
        var found = least + Roots.Nearest(extra => Area(least + extra) - wanted, low > 0 ? low : 1e-6 * high, high, 1e-12);
        var reached = Area(found);
        if (Math.Abs(reached / wanted - 1) < Tolerance)
        {
            return sign * found;
        }

        // Where the area jumps from nothing, the nearest bucket lies just above.
        (found, reached) = reached == 0 ? (found * (1 + Tolerance), Area(found * (1 + Tolerance))) : (found, reached);
        var (isAlone, othersSuffice) = (second is null && turn.Rf.All(term => term.AngularFrequency == turn.Main.AngularFrequency), low == 0 && reached > wanted);
        var cause = found >= highest ? "the motion becomes unstable first"
            : isAlone ? "so small a bucket cannot be told from none, beside the voltage that the ramp and radiation take"
            : othersSuffice ? "the other RF systems alone give more" : "the bucket jumps in size as its wells open or join";
        throw refusal is not null && Area(found / (1 + 2 * Tolerance)) == 0 ? refusal : new InputException(
            $"No voltage gives the {name} of {Format.Plain(wanted, "eV s", 4)} at {Format.Quantity(time, "s")}: {cause}. " +
            $"The nearest is {Format.Plain(reached, "eV s", 4)}, with {Format.Quantity(sign * (othersSuffice && !isAlone ? least : found), "V", 4)}.");
    }

    /// <summary>The main systems keep their shares of the voltage, or share it equally if they have none.</summary>
    private Ring Trial(Ring ring, double present, double voltage)
    {
        RfSystem Set(RfSystem system) => system.Harmonic != still.Main[0].Harmonic ? system
            : system with { Voltage = present == 0 ? voltage / still.Main.Length : system.Voltage * (voltage / present) };
        var trial = ring with { Stations = [.. ring.Stations.Select(station => station with { Rf = [.. station.Rf.Select(Set)] })] };
        var first = trial.Stations[0];
        return second is null ? trial : trial with { Stations = [first with { Rf = [.. first.Rf, Require.Given(second(trial), "The second system")] }, .. trial.Stations.Skip(1)] };
    }
}
