namespace Blond;

/// <summary>One bucket of any potential: its centre, its ends, and the orbits H = K + U inside it.</summary>
/// <remarks>Positions x count from the centre, where U = 0.</remarks>
internal sealed class Well
{
    /// <summary>The largest share of its height by which a ramp is taken to move a bucket in energy.</summary>
    public const double MostRampShare = 0.25;

    /// <summary>The two ends and every extremum between them. U is monotonic from one to the next.</summary>
    private readonly Extremum[] landmarks;

    /// <summary>How far from the centre its rims were looked for, in s.</summary>
    private readonly double reach;

    public Well(Potential potential, Extremum[] landmarks, double reach)
    {
        Potential = potential;
        this.landmarks = landmarks;
        this.reach = reach;
    }

    public Potential Potential { get; }

    public FrozenTurn Turn => Potential.Turn;

    /// <summary>Δt of the lowest point, in s.</summary>
    public double Center => Potential.Origin;

    /// <summary>ΔE of the stable point, in eV.</summary>
    public double CentreEnergy => StableEnergyAt(Center);

    /// <summary>The distance in ΔE from the stable point to the top, in eV.</summary>
    public double Height => Turn.Kinetic.Range(Depth).High;

    /// <summary>x of the early end, in s.</summary>
    public double Left => landmarks[0].X;

    /// <summary>x of the late end, in s.</summary>
    public double Right => landmarks[^1].X;

    /// <summary>H of the separatrix, in eV.</summary>
    public double Depth => landmarks[0].Level;

    /// <summary>Whether the limit of the kinetic term sets the separatrix. More voltage then makes the bucket smaller.</summary>
    public bool IsLimitedByDrift => Depth > (1 - 1e-9) * Turn.Kinetic.Limit;

    /// <summary>Whether <see cref="IsLimitedByDrift"/> holds because the drift reverses at the separatrix.</summary>
    /// <remarks>Any other bucket that is so limited spans half the beam's kinetic energy, and is followed no further.</remarks>
    public bool IsAlphaBucket => IsLimitedByDrift && Turn.Kinetic.OtherStableEnergies.Length > 0;

    /// <summary>The minima and maxima between the ends.</summary>
    public ReadOnlySpan<Extremum> InnerExtrema => landmarks.AsSpan(1..^1);

    /// <summary>The frequency in Hz of small oscillations; 0 where the systems cancel each other's focusing to rounding.</summary>
    public double SynchrotronFrequency
    {
        get
        {
            var curvature = Potential.Curvature();
            var isFocusing = curvature > 1e-8 * Potential.MostCurvature;
            return isFocusing ? Math.Sqrt(2 * Turn.Kinetic.Coefficient * curvature) / Math.Tau : 0;
        }
    }

    /// <summary>Whether the focusing so nearly cancels that <see cref="SynchrotronFrequency"/> says nothing of a bunch.</summary>
    public bool IsFlat => Potential.Curvature() < 2e-3 * Potential.MostCurvature;

    /// <summary>The bucket of the RF alone whose centre lies from bucket − ¼ to bucket + ¾ periods of the main harmonic.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Well Bare(FrozenTurn turn, long bucket) => TryBare(turn, bucket) ?? throw NoBucket(turn);

    public static Well? TryBare(FrozenTurn turn, long bucket) => WellSearch.InPlace(turn, bucket, []).FirstOrDefault();

    /// <summary>Whether Δt in s lies strictly between the two ends.</summary>
    public bool Covers(double deltaT) => deltaT > Center + Left && deltaT < Center + Right;

    /// <summary>The frequency in Hz at which a bunch is taken to swing: the one given, or that of small oscillations.</summary>
    public double DipoleFrequency(double? given)
    {
        Require.Positive(given ?? 1, "The frequency of the bunches", "Hz");
        if (given is null && IsFlat)
        {
            throw new InputException("The well is flat, so small oscillations have no frequency. " +
                "Give that of the bunches, in Hz, as frequency: …; Bucket.Of(ring).Orbits has it against amplitude.");
        }

        var frequency = given ?? SynchrotronFrequency;
        var period = Turn.State.RevolutionPeriod;
        if (!(Math.PI * frequency * period < 1))
        {
            throw new InputException($"The bunches cannot swing at {Format.Quantity(frequency, "Hz")} " +
                $"in a ring that turns at {Format.Quantity(1 / period, "Hz")}. Give the synchrotron frequency, in Hz.");
        }

        return frequency;
    }

    /// <summary>ΔE in eV of the stable point of a bucket like this one at Δt in s.</summary>
    /// <remarks>The ramp's part grows without bound at transition, where no motion is adiabatic, so it is limited.</remarks>
    public double StableEnergyAt(double deltaT) =>
        Turn.CentreEnergy + Math.Clamp(Turn.RampEnergyAt(deltaT), -MostRampShare * Height, MostRampShare * Height);

    /// <summary>This bucket with induced voltages added, or null if they destroy it.</summary>
    public Well? Distorted(IEnumerable<BinnedVoltage> voltages)
    {
        // A bucket that the kinetic term limits is short, and beam loading can move it by more than its length.
        var (from, to) = IsLimitedByDrift ? (Math.Min(Left, -reach / 2), Math.Max(Right, reach / 2)) : (Left, Right);
        return WellSearch.Between(Turn, Center, from, to, reach, voltages).FirstOrDefault();
    }

    /// <summary>This bucket for so many particles with an rms length in s, with their loss to beamstrahlung.</summary>
    /// <exception cref="InputException">That loss destroys it.</exception>
    public Well WithCollisions(double intensity, double sigmaT)
    {
        if (Turn.Ring.Beamstrahlung is null || !(intensity > 0 && sigmaT > 0))
        {
            return this;
        }

        var loss = Turn.RelaxationOf(intensity, sigmaT).Loss - Turn.Relaxation.Loss;
        return WellSearch.Between(Potential.WithLoss(loss), Left, Right, reach).FirstOrDefault() ?? throw new InputException(
            $"Beamstrahlung takes {Format.Quantity(loss, "eV", 3)} per turn, which leaves the bunch no bucket. " +
            "Raise the RF voltage, or check the beam's size at the collision points.");
    }

    /// <summary>The part around Δt in s, if maxima nearly as high as the separatrix wall it in; otherwise the whole.</summary>
    /// <remarks>A strong harmonic makes such walls within the bucket of a weak lower one.</remarks>
    public Well Compartment(double deltaT)
    {
        double[] walls = [.. landmarks.Where(point => point.IsMaximum && point.Level > 0.9 * Depth).Select(point => point.X)];
        if (walls.Length == 2)
        {
            // The only walls are the two ends.
            return this;
        }

        var compartment = Interpolation.Segment(walls, deltaT - Center);
        var (from, to) = (walls[compartment], walls[compartment + 1]);
        return WellSearch.Between(Turn, Center, from, to, reach: to - from, []).FirstOrDefault() ?? this;
    }

    /// <summary>The ranges of x in which U is below a level in eV, earliest first: one for each orbit of that H.</summary>
    public List<(double From, double To)> Orbits(double level)
    {
        level = Math.Min(level, Depth);
        List<(double From, double To)> orbits = [];
        var from = 0.0;
        for (var i = 1; i < landmarks.Length; i++)
        {
            var (before, after) = (landmarks[i - 1], landmarks[i]);
            var startsInside = before.Level < level;
            var endsInside = after.Level < level;
            if (startsInside == endsInside)
            {
                continue;
            }

            var crossing = Crossing(before, after, level);
            if (endsInside)
            {
                from = crossing;
            }
            else
            {
                orbits.Add((from, crossing));
            }
        }

        return orbits;
    }

    /// <summary>The orbits cut at the maxima that they pass over, so that an integrand is smooth inside each piece.</summary>
    public IEnumerable<(double From, double To)> Pieces(double level) => Orbits(level).SelectMany(Split);

    /// <summary>The distance in s between the outermost turning points.</summary>
    public double Length(double level)
    {
        var orbits = Orbits(level);
        return orbits.Count > 0 ? orbits[^1].To - orbits[0].From : 0;
    }

    /// <summary>The area in eV s inside all orbits of this H.</summary>
    public double Area(double level) => AreaOver(Pieces(level), level);

    /// <summary>The area in eV s inside one of the <see cref="Orbits"/> of this H.</summary>
    public double AreaOf((double From, double To) orbit, double level) => AreaOver(Split(orbit), level);

    /// <summary>The time in s that a particle takes round one of the <see cref="Orbits"/> of this H.</summary>
    public double PeriodOf((double From, double To) orbit, double level) =>
        Split(orbit).Sum(piece => Integrate(piece, x => TimeSpent(level, x)));

    /// <summary>The synchrotron frequency in Hz of each orbit of this H, earliest first.</summary>
    public double[] Frequencies(double level) => [.. Orbits(level).Select(orbit => 1 / PeriodOf(orbit, level))];

    /// <summary>The time in s that an orbit of this H spends near x in each of its periods, per s of x.</summary>
    public double TimeSpent(double level, double x)
    {
        var gap = level - Potential.At(x);
        return gap > 0 ? Turn.Kinetic.Slowness(gap) / Math.Sqrt(Turn.Kinetic.Coefficient * gap) : 0;
    }

    /// <summary>One node x, with its weight, for an integral over a piece.</summary>
    /// <remarks>
    /// The substitution x = middle + half · sin θ removes the square roots at the ends of the piece.
    /// θ is cut into equal panels of 64 Gauss–Legendre nodes each.
    /// </remarks>
    public static (double X, double Weight) Node((double From, double To) piece, int index, int panels = 1)
    {
        var rule = Quadrature.Order64;
        var (panel, node) = Math.DivRem(index, rule.Nodes.Length);
        var (sin, cos) = double.SinCosPi((2 * panel + 1 - panels + rule.Nodes[node]) / (2 * panels));
        var half = (piece.To - piece.From) / 2;
        var x = piece.From + half * (1 + sin);
        var weight = rule.Weights[node] * half * cos * Math.PI / (2 * panels);
        return (x, weight);
    }

    /// <summary>The refusal that says why a turn has no bucket.</summary>
    public static InputException NoBucket(FrozenTurn turn) =>
        new(Invariant($"There is no RF bucket at turn {turn.State.Turn}: ") + WhyNoBucket(turn));

    private static string WhyNoBucket(FrozenTurn turn)
    {
        if (turn.Rf.Length == 0)
        {
            return "the RF voltage is 0 V. Give the ring an RF system with voltage, or give the bunch another ring in MatchedTo.";
        }

        if (turn.State.SlipFactor == 0)
        {
            return "the slip factor is 0, exactly at transition. Choose an energy on either side of it.";
        }

        var peakKick = PeakKick(turn);
        if (turn.Kinetic.Limit * turn.State.RevolutionPeriod / turn.RfPeriod < 1e-9 * peakKick)
        {
            return $"the slip factor of {Format.Plain(turn.State.SlipFactor)} is so small " +
                "that it changes its sign within any bunch. Choose an energy further from transition.";
        }

        if (double.IsNaN(turn.CentreEnergy))
        {
            return $"no energy keeps pace with an RF that is {Format.Percent(turn.RelativeOffset)} off its design frequency. " +
                "Check that frequency.";
        }

        var radiates = turn.RadiationLoss > 0;
        var radiated = radiates ? $", with {Format.Quantity(turn.RadiationLoss, "eV")} lost to radiation" : "";
        var remedy = radiates ? "lower the energy" : "slow the ramp";
        return $"the beam needs {Format.Quantity(Math.Abs(turn.EnergyNeeded), "eV")} per turn{radiated}, " +
            $"but the RF gives at most {Format.Quantity(peakKick, "eV")}. Raise the voltage or {remedy}.";
    }

    /// <summary>The largest kick in eV that the RF gives in the direction in which the beam needs energy.</summary>
    private static double PeakKick(FrozenTurn turn)
    {
        const int samples = 4096;
        var direction = double.CopySign(1, turn.EnergyNeeded);
        var peak = Enumerable.Range(0, samples).Max(sample => direction * RfTerm.Kick(turn.Rf, sample * turn.RfPeriod / samples));
        return Math.Max(0, peak);
    }

    /// <summary>The x between two neighbouring landmarks at which U has a level that lies between theirs.</summary>
    private double Crossing(Extremum before, Extremum after, double level)
    {
        if (before.Level == level)
        {
            return before.X;
        }

        if (after.Level == level)
        {
            return after.X;
        }

        // The levels of the landmarks come from a potential about another origin, so rounding can put the root at an end.
        return Roots.Nearest(x => Potential.At(x) - level, before.X, after.X);
    }

    private double AreaOver(IEnumerable<(double From, double To)> pieces, double level)
    {
        double WidthAt(double x) => Turn.Kinetic.Width(level - Potential.At(x));
        return pieces.Sum(piece => Integrate(piece, WidthAt));
    }

    private double Integrate((double From, double To) piece, Func<double, double> function)
    {
        // The rim of an alpha bucket has a corner above or below the centre.
        if (IsLimitedByDrift && piece is { From: < 0, To: > 0 })
        {
            return Integrate((piece.From, 0), function) + Integrate((0, piece.To), function);
        }

        var sum = 0.0;
        for (var i = 0; i < Quadrature.Order64.Nodes.Length; i++)
        {
            var (x, weight) = Node(piece, i);
            sum += weight * function(x);
        }

        return sum;
    }

    private IEnumerable<(double From, double To)> Split((double From, double To) orbit)
    {
        var from = orbit.From;
        foreach (var maximum in landmarks.Where(point => point.IsMaximum && point.X > orbit.From && point.X < orbit.To))
        {
            yield return (from, maximum.X);
            from = maximum.X;
        }

        yield return (from, orbit.To);
    }
}
