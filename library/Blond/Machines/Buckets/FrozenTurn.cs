namespace Blond;

/// <summary>One turn of a ring held still, with all stations lumped together and without noise: what buckets and matching are made from.</summary>
internal sealed class FrozenTurn
{
    /// <summary>Two systems whose phases part by less than this in a turn, in rad, make one bucket.</summary>
    private const double SameSlip = 1e-7;

    private readonly double[] needs;
    private double rampEnergyPerSecond;
    private KineticTerm? kinetic;
    private FrozenTurn[]? families;

    public FrozenTurn(Cycle cycle, Drift drift = Drift.Exact)
    {
        (Ring, State, Drift, Radiation) = (cycle.Ring, cycle.State, drift, cycle.ResolvedRadiation);
        var stations = Enumerable.Range(0, Ring.Stations.Count).ToArray();
        var arcs = Array.ConvertAll(stations, cycle.LastArc);
        StationRf = Array.ConvertAll(stations, cycle.Rf);
        var active = stations.SelectMany(k => Ring.Stations[k].Rf.Select((system, i) => (Station: k, Index: i, system.Harmonic, Offset: cycle.RelativeOffset(k, i))))
            .Where(system => StationRf[system.Station][system.Index].Amplitude != 0).ToArray();
        if (active.Length > 0)
        {
            var main = active.MinBy(system => system.Harmonic);
            (Harmonic, Main, MainSystem, RelativeOffset) = (main.Harmonic, StationRf[main.Station][main.Index], (main.Station, main.Index), main.Offset);
            foreach (var other in active.Where(system => Math.Tau * system.Harmonic * Math.Abs(system.Offset - main.Offset) > SameSlip))
            {
                (StationRf[other.Station][other.Index], SlippingSystems) = (StationRf[other.Station][other.Index] with { Amplitude = 0 }, SlippingSystems + 1);
            }
        }

        Rf = [.. StationRf.SelectMany(terms => terms).Where(term => term.Amplitude != 0)];
        CentreEnergy = EnergyInStep(arcs, RelativeOffset);

        // The orbit that keeps pace with the RF may rise against the design energy, as at a fixed frequency in a ramp, and the RF must supply that too.
        var orbitRise = 0.0;
        if (MainSystem is var (station, index) && cycle.HasNext)
        {
            var (nextOffset, frequencyStep) = cycle.Coming(station, index);
            orbitRise = EnergyInStep(Array.ConvertAll(stations, cycle.Arc), nextOffset) - CentreEnergy is var rise && double.IsFinite(rise) ? rise : 0;
            rampEnergyPerSecond = frequencyStep == 0 ? 0 : -frequencyStep / arcs.Sum(arc => arc.DriftPerEnergy);
        }

        double Share(int k) => Ring.PositionOf(k + 1) - Ring.PositionOf(k);
        double[] losses = [.. stations.Select(k => cycle.Radiation(k, arcs[k])?.Loss ?? 0)];
        needs = [.. stations.Select(k => (cycle.HasNext ? cycle.EnergyStep(k) : Share(k) * cycle.EnergyGain) + Share(k) * orbitRise + losses[k])];
        (RadiationLoss, EnergyNeeded) = (losses.Sum(), needs.Sum());
    }

    public Ring Ring { get; private set; }

    public RingState State { get; }

    public Drift Drift { get; }

    /// <summary>The ring's radiation, with its integrals known.</summary>
    public Radiation? Radiation { get; }

    /// <summary>What radiation, with its quantum excitation, and diffusion do together over this turn.</summary>
    public RadiatedTurn Relaxation => (Radiation?.At(Ring, State.Energy, State.Alpha0) ?? RadiatedTurn.None) is var radiated && Ring.Diffusion is { } diffusion ? diffusion.With(radiated, State) : radiated;

    /// <summary>The impedances of all stations, held still.</summary>
    public IEnumerable<IImpedance> Sources => Ring.Stations.SelectMany(station => station.Impedances).Select(source => IVarying.Frozen(source, State));

    /// <summary>The systems of each station. Those that slip against the main one have no voltage here.</summary>
    public RfTerm[][] StationRf { get; }

    /// <summary>The systems that make the buckets, of all stations.</summary>
    public RfTerm[] Rf { get; }

    /// <summary>The lowest harmonic with voltage, which counts the buckets; 0 if there is none.</summary>
    public int Harmonic { get; }

    /// <summary>The first system of that harmonic.</summary>
    public RfTerm Main { get; }

    /// <summary>Where that system stands in the ring; null if there is none.</summary>
    public (int Station, int Index)? MainSystem { get; }

    /// <summary>How far it is off its design frequency, relatively.</summary>
    public double RelativeOffset { get; }

    /// <summary>How many systems with voltage have another relative offset, and so are left out.</summary>
    public int SlippingSystems { get; }

    /// <summary>ΔE in eV of the orbit that keeps pace with the RF; NaN if there is none, as close to transition.</summary>
    public double CentreEnergy { get; private set; }

    /// <summary>The period of the main system in s.</summary>
    public double RfPeriod => Math.Tau / Main.AngularFrequency;

    /// <summary>G, the energy in eV that the RF must supply in this turn: the rise of the stable orbit and the radiation's loss.</summary>
    public double EnergyNeeded { get; }

    /// <summary>U0 in eV.</summary>
    public double RadiationLoss { get; }

    /// <summary>The time in s after which a captured beam returns.</summary>
    public double BeamPeriod => State.RevolutionPeriod / (1 + RelativeOffset);

    /// <summary>K of H = K(ΔE − <see cref="CentreEnergy"/>) + U(Δt), from the drift that tracking uses.</summary>
    public KineticTerm Kinetic => kinetic ??= Drift == Drift.Linear ? KineticTerm.Parabola(State) : KineticTerm.Of(State, CentreEnergy, MostDepth);

    /// <summary>This turn, and then the same about each other energy that keeps pace with the RF, as −α0/α1 does in a ring of low α.</summary>
    public FrozenTurn[] Families => families ??= [this, .. Kinetic.OtherStableEnergies.Select(About)];

    /// <summary>This turn for the orbits that go round several of those energies; null if there are none.</summary>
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

    /// <summary>The most that the RF can make U rise within a bucket, in eV.</summary>
    private double MostDepth => Rf.Sum(term => 2 * Math.Abs(term.Amplitude) / term.AngularFrequency) / State.RevolutionPeriod;

    /// <summary>Says which bucket is meant when the systems slip against each other; null when they do not.</summary>
    public Warning? SlipWarning => SlippingSystems == 0 ? null : new(
        "buckets-slip",
        Invariant($"The RF systems are off their design frequencies by different amounts, so no bucket stands still. The one used is that of system {MainSystem!.Value.Index} at station ") +
        Invariant($"{MainSystem.Value.Station} (h = {Harmonic}, centred on {Format.Quantity(CentreEnergy, "eV")}), without the {Format.Count(SlippingSystems, "system")} slipping against it. ") +
        "To start in another, use MatchedTo and EnergyOffset.",
        State.Turn);

    /// <summary>What a station and its arc take from a particle besides the RF, in eV. These sum to <see cref="EnergyNeeded"/>.</summary>
    public double EnergyNeededIn(int station) => needs[station];

    /// <summary>What a bucket at Δt in s adds to <see cref="CentreEnergy"/>, in eV. As the RF period shrinks, a bucket far round the ring moves towards Δt = 0, and its beam must drift along.</summary>
    public double RampEnergyAt(double deltaT) => rampEnergyPerSecond * deltaT;

    /// <summary>This turn for a ring that differs from its own in impedance, elements, apertures, loops, feedbacks and controllers alone; null for any other.</summary>
    public FrozenTurn? For(Ring ring)
    {
        static Station Ideal(Station station) => station with { Rf = [.. station.Rf.Select(system => system with { Controller = null })], Impedances = [], Elements = [], Feedbacks = [] };
        static Ring Bare(Ring ring) => ring with { Apertures = [], Loops = [], Stations = [.. ring.Stations.Select(Ideal)] };
        ring.Validate();
        var copy = ring == Ring ? this : Bare(ring) == Bare(Ring) ? (FrozenTurn)MemberwiseClone() : null;
        copy?.Ring = ring;
        copy?.families = null;
        return copy;
    }

    /// <exception cref="InputException">So many bunches cannot be evenly spaced.</exception>
    public void RequireEvenFill(int count)
    {
        Require.Positive(count, "The number of bunches");
        if (Harmonic % count != 0)
        {
            throw new InputException(Invariant($"{count} bunches cannot be evenly spaced in {Harmonic} buckets. Give a count that divides the harmonic number."));
        }
    }

    /// <summary>Whether the buckets of another turn of the same ring are exactly these.</summary>
    public bool HasSameBuckets(FrozenTurn other) =>
        (State with { Instant = default }, CentreEnergy, rampEnergyPerSecond) == (other.State with { Instant = default }, other.CentreEnergy, other.rampEnergyPerSecond)
        && needs.SequenceEqual(other.needs) && StationRf.Zip(other.StationRf).All(pair => pair.First.SequenceEqual(pair.Second));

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
        var far = Math.Max(2 * linear, 0.999 * (State.Mass - State.Energy));
        if (Miss(0) * Miss(far) < 0)
        {
            return Roots.Between(Miss, 0, far);
        }

        // Strong higher orders can turn the drift back before it gets that far, or hold it back until later.
        const int steps = 256;
        far = Math.Max(8 * linear, 0.999 * (State.Mass - State.Energy));
        var beyond = Enumerable.Range(1, steps).FirstOrDefault(step => Miss(0) * Miss(far * step / steps) < 0);
        return beyond > 0 ? Roots.Between(Miss, far * (beyond - 1) / steps, far * beyond / steps) : double.NaN;
    }
}
