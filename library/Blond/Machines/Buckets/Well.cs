namespace Blond;

/// <summary>One bucket of any potential: its centre, its ends, and the orbits H = K + U inside it. Positions x count from the centre, where U = 0.</summary>
internal sealed class Well
{
    /// <summary>The two ends and every extremum between them. U is monotonic from one to the next.</summary>
    private readonly Extremum[] landmarks;

    /// <summary>How far from the centre its rims were looked for, in s.</summary>
    private readonly double reach;

    public Well(Potential potential, Extremum[] landmarks, double reach) => (Potential, this.landmarks, this.reach) = (potential, landmarks, reach);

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

    /// <summary>Whether the separatrix is set by the limit of the kinetic term. More voltage then makes the bucket smaller.</summary>
    public bool IsLimitedByDrift => Depth > (1 - 1e-9) * Turn.Kinetic.Limit;

    /// <summary>Whether that is because the drift reverses there. Otherwise the bucket spans half the beam's kinetic energy, and is followed no further.</summary>
    public bool IsAlphaBucket => IsLimitedByDrift && Turn.Kinetic.OtherStableEnergies.Length > 0;

    /// <summary>The minima and maxima between the ends.</summary>
    public ReadOnlySpan<Extremum> InnerExtrema => landmarks.AsSpan(1..^1);

    /// <summary>The frequency in Hz of small oscillations; 0 where the systems cancel each other's focusing to rounding.</summary>
    public double SynchrotronFrequency => Potential.Curvature() is var curvature && curvature > 1e-8 * Potential.MostCurvature ? Math.Sqrt(2 * Turn.Kinetic.Coefficient * curvature) / Math.Tau : 0;

    /// <summary>Whether they cancel so nearly that <see cref="SynchrotronFrequency"/> says nothing of a bunch.</summary>
    public bool IsFlat => Potential.Curvature() < 2e-3 * Potential.MostCurvature;

    /// <summary>The bucket of the RF alone whose centre lies from a quarter of a period before bucket · T_rf to three quarters after it.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Well Bare(FrozenTurn turn, long bucket) => TryBare(turn, bucket) ?? throw NoBucket(turn);

    public static Well? TryBare(FrozenTurn turn, long bucket) => WellSearch.InPlace(turn, bucket, []).FirstOrDefault();

    /// <summary>The frequency in Hz at which a bunch is taken to swing: the one given, or else that of small oscillations.</summary>
    public double DipoleFrequency(double? given)
    {
        Require.Positive(given ?? 1, "The frequency of the bunches", "Hz");
        return given is null && IsFlat ? throw new InputException("The well is flat, so small oscillations have no frequency. Give that of the bunches, in Hz, as frequency: …; Bucket.Of(ring).Orbits has it against amplitude.")
            : (given ?? SynchrotronFrequency) is var frequency && Math.PI * frequency * Turn.State.RevolutionPeriod < 1 ? frequency
            : throw new InputException($"The bunches cannot swing at {Format.Quantity(frequency, "Hz")} in a ring that turns at {Format.Quantity(1 / Turn.State.RevolutionPeriod, "Hz")}. Give the synchrotron frequency, in Hz.");
    }

    /// <summary>ΔE in eV of the stable point of a bucket like this one at Δt in s.</summary>
    /// <remarks>The ramp's part grows without bound at transition, where no motion is adiabatic, so it is limited.</remarks>
    public double StableEnergyAt(double deltaT) => Turn.CentreEnergy + Math.Clamp(Turn.RampEnergyAt(deltaT), -Height / 4, Height / 4);

    /// <summary>This bucket with induced voltages added, or null if they destroy it.</summary>
    public Well? Distorted(IEnumerable<BinnedVoltage> voltages)
    {
        // A bucket that the kinetic term limits is short, and beam loading can move it by more than its length.
        var (from, to) = IsLimitedByDrift ? (Math.Min(Left, -reach / 2), Math.Max(Right, reach / 2)) : (Left, Right);
        return WellSearch.Between(Turn, Center, from, to, reach, voltages).FirstOrDefault();
    }

    /// <summary>The part around Δt, if maxima nearly as high as the separatrix wall it in, as a strong harmonic does within a weak lower one.</summary>
    public Well Compartment(double deltaT)
    {
        double[] walls = [.. landmarks.Where(point => point.IsMaximum && point.Level > 0.9 * Depth).Select(point => point.X)];
        var i = Interpolation.Segment(walls, deltaT - Center);
        return (walls.Length == 2 ? null : WellSearch.Between(Turn, Center, walls[i], walls[i + 1], walls[i + 1] - walls[i], []).FirstOrDefault()) ?? this;
    }

    /// <summary>The ranges of x in which U is below <paramref name="level"/>, earliest first: one for each orbit of that H.</summary>
    public List<(double From, double To)> Orbits(double level)
    {
        level = Math.Min(level, Depth);
        List<(double From, double To)> orbits = [];
        var from = 0.0;
        for (var i = 1; i < landmarks.Length; i++)
        {
            var (before, after) = (landmarks[i - 1], landmarks[i]);
            if (before.Level < level == after.Level < level)
            {
                continue;
            }

            var crossing = before.Level == level ? before.X : after.Level == level ? after.X : Roots.Between(x => Potential.At(x) - level, before.X, after.X);
            if (after.Level < level)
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
    public double Length(double level) => Orbits(level) is { Count: > 0 } orbits ? orbits[^1].To - orbits[0].From : 0;

    /// <summary>The area in eV s inside all orbits of this H.</summary>
    public double Area(double level) => Pieces(level).Sum(piece => Integrate(piece, x => Turn.Kinetic.Width(level - Potential.At(x))));

    /// <summary>The synchrotron frequency in Hz of each orbit of this H, earliest first.</summary>
    public double[] Frequencies(double level) =>
        [.. Orbits(level).Select(orbit => 1 / Split(orbit).Sum(piece => Integrate(piece, x => TimeSpent(level, x))))];

    /// <summary>The share of its period that an orbit spends near x, times that period, per s of x.</summary>
    public double TimeSpent(double level, double x)
    {
        var gap = level - Potential.At(x);
        return gap > 0 ? Turn.Kinetic.Slowness(gap) / Math.Sqrt(Turn.Kinetic.Coefficient * gap) : 0;
    }

    /// <summary>Nodes x and weights for an integral over a piece. The substitution x = middle + half · sin θ removes the square roots at its ends.</summary>
    /// <remarks>θ is cut into equal panels of 64 Gauss–Legendre nodes each.</remarks>
    public static (double X, double Weight) Node((double From, double To) piece, int index, int panels = 1)
    {
        var rule = Quadrature.Order64;
        var (panel, node) = Math.DivRem(index, rule.Nodes.Length);
        var (sin, cos) = double.SinCosPi((2 * panel + 1 - panels + rule.Nodes[node]) / (2 * panels));
        var half = (piece.To - piece.From) / 2;
        return (piece.From + half * (1 + sin), rule.Weights[node] * half * cos * Math.PI / (2 * panels));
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

    /// <summary>Why a turn has no bucket.</summary>
    public static InputException NoBucket(FrozenTurn turn)
    {
        var where = Invariant($"There is no RF bucket at turn {turn.State.Turn}");
        return new(turn.Rf.Length == 0 ? $"{where}: the RF voltage is 0 V. Give the ring an RF system with voltage, or give the bunch another ring in MatchedTo."
            : turn.State.SlipFactor == 0 ? $"{where}: the slip factor is 0, exactly at transition. Choose an energy on either side of it."
            : turn.Kinetic.Limit * turn.State.RevolutionPeriod / turn.RfPeriod < 1e-9 * PeakKick(turn)
                ? $"{where}: the slip factor of {Format.Plain(turn.State.SlipFactor)} is so small that it changes its sign within any bunch. Choose an energy further from transition."
            : double.IsNaN(turn.CentreEnergy) ? $"{where}: no energy keeps pace with an RF that is {Format.Percent(turn.RelativeOffset)} off its design frequency. Check that frequency."
            : $"{where}: the beam needs {Format.Quantity(Math.Abs(turn.EnergyNeeded), "eV")} per turn" +
                (turn.RadiationLoss > 0 ? $", with {Format.Quantity(turn.RadiationLoss, "eV")} lost to radiation" : "") +
                $", but the RF gives at most {Format.Quantity(PeakKick(turn), "eV")}. Raise the voltage or {(turn.RadiationLoss > 0 ? "lower the energy" : "slow the ramp")}.");
    }

    private static double PeakKick(FrozenTurn turn) =>
        Math.Max(0, Enumerable.Range(0, 4096).Max(i => double.CopySign(1, turn.EnergyNeeded) * RfTerm.Kick(turn.Rf, i * turn.RfPeriod / 4096)));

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
