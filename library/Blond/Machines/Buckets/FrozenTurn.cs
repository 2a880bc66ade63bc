namespace Blond;

/// <summary>One turn of a ring held still, with all stations lumped together and without noise.</summary>
/// <remarks>Buckets and matching are made from it. <see cref="BucketInputs"/> must list whatever its constructor reads from the cycle.</remarks>
internal sealed class FrozenTurn
{
    /// <summary>Two systems whose phases part by less than this in a turn, in rad, make one bucket.</summary>
    private const double SameSlip = 1e-7;

    /// <summary>For each station, as from <see cref="EnergyNeededIn"/>.</summary>
    private double[] needs;

    private double rampEnergyPerSecond;
    private KineticTerm? kinetic;
    private FrozenTurn[]? families;

    public FrozenTurn(Cycle cycle, Drift drift = Drift.Exact)
    {
        Ring = cycle.Ring;
        State = cycle.State;
        Drift = drift;
        Radiation = cycle.ResolvedRadiation;
        var stations = Enumerable.Range(0, Ring.Stations.Count).ToArray();
        var arcs = Array.ConvertAll(stations, cycle.LastArc);
        StationRf = Array.ConvertAll(stations, cycle.Rf);
        Carriers = Array.ConvertAll(stations, station => CarriersOf(cycle, station));

        var active = SystemsWithVoltage(cycle);
        if (active.Count > 0)
        {
            var main = active.MinBy(system => system.Harmonic);
            Harmonic = main.Harmonic;
            Main = StationRf[main.Station][main.Index];
            MainSystem = (main.Station, main.Index);
            RelativeOffset = main.Offset;
            SlippingSystems = SwitchOffSlipping(active, main);
        }

        Rf = [.. StationRf.SelectMany(terms => terms).Where(term => term.Amplitude != 0)];
        CentreEnergy = EnergyInStep(arcs, RelativeOffset);

        // The orbit that keeps pace with the RF may rise against the design energy, as at a fixed frequency in a ramp.
        // The RF must supply that rise too.
        var orbitRise = 0.0;
        if (MainSystem is { } mainSystem && cycle.HasNext)
        {
            var (nextOffset, frequencyStep) = cycle.Coming(mainSystem.Station, mainSystem.Index);
            var rise = EnergyInStep(Array.ConvertAll(stations, cycle.Arc), nextOffset) - CentreEnergy;
            orbitRise = double.IsFinite(rise) ? rise : 0;
            rampEnergyPerSecond = frequencyStep == 0 ? 0 : -frequencyStep / arcs.Sum(arc => arc.DriftPerEnergy);
        }

        var losses = Array.ConvertAll(stations, station => cycle.Radiation(station, arcs[station])?.Loss ?? 0);
        needs = new double[stations.Length];
        foreach (var station in stations)
        {
            var share = ShareOfArc(station);
            var designRise = cycle.HasNext ? cycle.EnergyStep(station) : share * cycle.EnergyGain;
            needs[station] = designRise + share * orbitRise + losses[station];
        }

        RadiationLoss = losses.Sum();
        EnergyNeeded = needs.Sum();
    }

    public Ring Ring { get; private set; }

    public RingState State { get; }

    public Drift Drift { get; }

    /// <summary>The ring's radiation, with its integrals known.</summary>
    public Radiation? Radiation { get; }

    /// <summary>What radiation, with its quantum excitation, and diffusion do together over this turn.</summary>
    public RadiatedTurn Relaxation => RelaxationOf(intensity: 0, sigmaT: 0);

    /// <summary>The impedances of all stations, held still.</summary>
    public IEnumerable<IImpedance> Sources =>
        Ring.Stations.SelectMany(station => station.Impedances).Select(source => IVarying.Frozen(source, State));

    /// <summary>The systems of each station. Those that slip against the main one have no voltage here.</summary>
    public RfTerm[][] StationRf { get; }

    /// <summary>The systems of each station as a cavity controller sees them. Buckets do not depend on these.</summary>
    public Carrier[][] Carriers { get; }

    /// <summary>The systems that make the buckets, of all stations.</summary>
    public RfTerm[] Rf { get; }

    /// <summary>The lowest harmonic with voltage, which counts the buckets; 0 if there is none.</summary>
    public int Harmonic { get; }

    /// <summary>The main system: the first with voltage at <see cref="Harmonic"/>.</summary>
    public RfTerm Main { get; }

    /// <summary>Where the main system stands in the ring; null if there is none.</summary>
    public (int Station, int Index)? MainSystem { get; }

    /// <summary>How far the main system is off its design frequency, relatively.</summary>
    public double RelativeOffset { get; }

    /// <summary>How many systems with voltage have another relative offset, and so are left out.</summary>
    public int SlippingSystems { get; }

    /// <summary>ΔE in eV of the orbit that keeps pace with the RF; NaN if there is none, as close to transition.</summary>
    public double CentreEnergy { get; private set; }

    /// <summary>The period of the main system in s.</summary>
    public double RfPeriod => Math.Tau / Main.AngularFrequency;

    /// <summary>G, the energy in eV that the RF must supply in this turn: the stable orbit's rise and the radiation's loss.</summary>
    public double EnergyNeeded { get; private set; }

    /// <summary>U0 in eV.</summary>
    public double RadiationLoss { get; }

    /// <summary>The time in s after which a captured beam returns.</summary>
    public double BeamPeriod => State.RevolutionPeriod / (1 + RelativeOffset);

    /// <summary>K of H = K(ΔE − <see cref="CentreEnergy"/>) + U(Δt), from the drift that tracking uses.</summary>
    public KineticTerm Kinetic
    {
        get
        {
            kinetic ??= Drift == Drift.Linear ? KineticTerm.Parabola(State) : KineticTerm.Of(State, CentreEnergy, MostDepth);
            return kinetic;
        }
    }

    /// <summary>This turn, and then the same about each other energy that keeps pace with the RF.</summary>
    /// <remarks>In a ring of low α there is such an energy at δ = −α0/α1.</remarks>
    public FrozenTurn[] Families
    {
        get
        {
            families ??= [this, .. Kinetic.OtherStableEnergies.Select(About)];
            return families;
        }
    }

    /// <summary>Says which bucket is meant when the systems slip against each other; null when they do not.</summary>
    public Warning? SlipWarning
    {
        get
        {
            if (SlippingSystems == 0)
            {
                return null;
            }

            var (station, index) = MainSystem!.Value;
            var message = "The RF systems are off their design frequencies by different amounts, so no bucket stands still. " +
                Invariant($"The one used is that of system {index} at station {station} ") +
                Invariant($"(h = {Harmonic}, centred on {Format.Quantity(CentreEnergy, "eV")}), ") +
                $"without the {Format.Count(SlippingSystems, "system")} slipping against it. " +
                "To start in another, use MatchedTo and EnergyOffset.";
            return new Warning(WarningCode.BucketsSlip, message, State.Turn);
        }
    }

    /// <summary>The most that the RF can make U rise within a bucket, in eV.</summary>
    private double MostDepth => Rf.Sum(term => 2 * Math.Abs(term.Amplitude) / term.AngularFrequency) / State.RevolutionPeriod;

    /// <summary>This turn for the orbits that go round several of the <see cref="Families"/>; null if there are none.</summary>
    public FrozenTurn? Enclosing()
    {
        if (Kinetic.Enclosing() is not { } outer)
        {
            return null;
        }

        var other = (FrozenTurn)MemberwiseClone();
        other.kinetic = outer;
        return other;
    }

    /// <summary>The <see cref="Relaxation"/> of so many particles with an rms length in s, whose beamstrahlung adds to the radiation.</summary>
    public RadiatedTurn RelaxationOf(double intensity, double sigmaT)
    {
        var added = Ring.Beamstrahlung?.Integrals(Ring.Species, State.Gamma, intensity, sigmaT) ?? default;
        var radiated = Radiation?.At(Ring, State.Energy, State.Alpha0, added) ?? RadiatedTurn.None;
        return Ring.Diffusion is { } diffusion ? diffusion.With(radiated, State) : radiated;
    }

    /// <summary>This turn for a bunch that loses so many eV more, evenly round the ring.</summary>
    public FrozenTurn WithLoss(double loss)
    {
        var other = (FrozenTurn)MemberwiseClone();
        other.needs = [.. needs.Select((need, station) => need + ShareOfArc(station) * loss)];
        other.EnergyNeeded += loss;
        other.families = null;
        return other;
    }

    /// <summary>The share of the circumference from a station to the next.</summary>
    public double ShareOfArc(int station) => Ring.PositionOf(station + 1) - Ring.PositionOf(station);

    /// <summary>What a station and its arc take from a particle besides the RF, in eV.</summary>
    /// <remarks>The sum over all stations is <see cref="EnergyNeeded"/>.</remarks>
    public double EnergyNeededIn(int station) => needs[station];

    /// <summary>What a bucket at Δt in s adds to <see cref="CentreEnergy"/>, in eV.</summary>
    /// <remarks>
    /// As the RF period shrinks, a bucket far round the ring moves towards Δt = 0, and its beam must drift along.
    /// </remarks>
    public double RampEnergyAt(double deltaT) => rampEnergyPerSecond * deltaT;

    /// <summary>This turn for another ring that has the same buckets without beam; null for any other ring.</summary>
    /// <remarks>The rings may differ in impedance, elements, apertures, loops, feedbacks, controllers, scattering and beamstrahlung alone.</remarks>
    public FrozenTurn? For(Ring ring)
    {
        ring.Validate();
        FrozenTurn turn;
        if (ring == Ring)
        {
            turn = this;
        }
        else if (Bare(ring) == Bare(Ring))
        {
            turn = (FrozenTurn)MemberwiseClone();
        }
        else
        {
            return null;
        }

        turn.Ring = ring;
        turn.families = null;
        return turn;
    }

    /// <exception cref="InputException">So many bunches cannot be evenly spaced.</exception>
    public void RequireEvenFill(int count)
    {
        Require.Positive(count, "The number of bunches");
        if (Harmonic % count != 0)
        {
            throw new InputException(Invariant($"{count} bunches cannot be evenly spaced in {Harmonic} buckets. ") +
                "Give a count that divides the harmonic number.");
        }
    }

    /// <summary>A ring without the parts that have no say in its buckets without beam.</summary>
    private static Ring Bare(Ring ring) => ring with
    {
        Apertures = [],
        Loops = [],
        Twiss = null,
        Scattering = null,
        Beamstrahlung = null,
        Stations = [.. ring.Stations.Select(Bare)],
    };

    private static Station Bare(Station station) => station with
    {
        Rf = [.. station.Rf.Select(system => system with { Controller = null })],
        Impedances = [],
        Elements = [],
        Feedbacks = [],
        Effects = [],
    };

    private Carrier[] CarriersOf(Cycle cycle, int station) =>
        [.. StationRf[station].Select((term, system) => Carrier.Of(cycle, station, system, term))];

    private List<ActiveSystem> SystemsWithVoltage(Cycle cycle)
    {
        List<ActiveSystem> active = [];
        for (var station = 0; station < StationRf.Length; station++)
        {
            for (var index = 0; index < StationRf[station].Length; index++)
            {
                var offset = cycle.RelativeOffset(station, index);
                if (StationRf[station][index].Amplitude != 0)
                {
                    active.Add(new ActiveSystem(station, index, Ring.Stations[station].Rf[index].Harmonic, offset));
                }
            }
        }

        return active;
    }

    /// <summary>Takes the voltage from the systems that slip against the main one, and says how many there are.</summary>
    private int SwitchOffSlipping(List<ActiveSystem> active, ActiveSystem main)
    {
        var count = 0;
        foreach (var (station, index, harmonic, offset) in active)
        {
            var slipPerTurn = Math.Tau * harmonic * Math.Abs(offset - main.Offset);
            if (slipPerTurn > SameSlip)
            {
                StationRf[station][index] = StationRf[station][index] with { Amplitude = 0 };
                count++;
            }
        }

        return count;
    }

    /// <summary>This turn about another stable energy, which lies so many eV above <see cref="CentreEnergy"/>.</summary>
    private FrozenTurn About(double offset)
    {
        var other = (FrozenTurn)MemberwiseClone();
        other.CentreEnergy += offset;
        other.kinetic = KineticTerm.About(State, other.CentreEnergy);
        other.rampEnergyPerSecond *= Kinetic.Sign * Kinetic.Coefficient / (other.kinetic.Sign * other.kinetic.Coefficient);
        return other;
    }

    /// <summary>The ΔE that keeps pace with an RF at a relative offset.</summary>
    private double EnergyInStep(Arc[] arcs, double offset)
    {
        if (offset == 0)
        {
            return 0;
        }

        var time = -arcs.Sum(arc => arc.Duration) * offset / (1 + offset);
        var linear = time / arcs.Sum(arc => arc.DriftPerEnergy);
        if (Drift == Drift.Linear)
        {
            return double.IsFinite(linear) ? linear : double.NaN;
        }

        double Miss(double deltaE) => arcs.Sum(arc => arc.ExactDrift(deltaE)) - time;
        var nearlyAtRest = 0.999 * (State.Mass - State.Energy);
        var far = Math.Max(2 * linear, nearlyAtRest);
        if (Miss(0) * Miss(far) < 0)
        {
            return Roots.Between(Miss, 0, far);
        }

        // Strong higher orders can turn the drift back before it gets that far, or hold it back until later.
        const int steps = 256;
        far = Math.Max(8 * linear, nearlyAtRest);
        var beyond = Enumerable.Range(1, steps).FirstOrDefault(step => Miss(0) * Miss(far * step / steps) < 0);
        return beyond > 0 ? Roots.Nearest(Miss, far * (beyond - 1) / steps, far * beyond / steps) : double.NaN;
    }

    /// <summary>An RF system with voltage: where it stands, its harmonic, and its relative offset in frequency.</summary>
    private readonly record struct ActiveSystem(int Station, int Index, int Harmonic, double Offset);
}
