namespace Blond;

/// <summary>One cavity of a group as it runs, with its generator, its loops, and the signals of its latest turn.</summary>
internal sealed class RegulatedGroup
{
    /// <summary>A voltage of this many times what the drive and the beam could make together comes from a loop that has run away.</summary>
    private const double Runaway = 20;

    private readonly CavityLoop[] loops;
    private readonly Complex[][] states;
    private readonly bool[] closed;
    private readonly double share, currentLimit;
    private long index;
    private double tuning, reach;

    // The present turn, and where a loop has run away in it, if one has.
    private Carrier present;
    private TrackingException? divergence;

    /// <param name="system">The RF system, which has a controller.</param>
    /// <param name="group">The group's number in that.</param>
    /// <param name="carrier">The first turn.</param>
    /// <param name="name">The group as a message names it.</param>
    public RegulatedGroup(RfSystem system, int group, in Carrier carrier, string name)
    {
        var controller = system.Controller!;
        (Description, share, Name) = (controller.Groups[group], controller.ShareOfOne(group), name);
        Grid = new(Description.Cavity, system.Harmonic, controller.BucketsPerSample, carrier);
        (Model, loops, closed) = (CavityModel.Of(Grid), [.. Description.Loops], new bool[Description.Loops.Count]);
        states = Array.ConvertAll(loops, NewState);
        (Voltages, Currents) = (new Complex[Grid.Cells + 1], new Complex[Grid.Cells]);
        currentLimit = Math.Sqrt(2 * (Description.PowerLimit ?? double.PositiveInfinity) / Description.Cavity.PowerImpedance);
    }

    public CavityGroup Description { get; }

    public string Name { get; }

    public CavityGrid Grid { get; }

    public CavityModel Model { get; }

    /// <summary>V in V at the start of each cell, and at the end of the last.</summary>
    /// <remarks>It is what the loops read: the step that a charge makes is spread over the length of a cell.</remarks>
    public Complex[] Voltages { get; }

    /// <summary>I_g in A in each cell.</summary>
    public Complex[] Currents { get; }

    /// <summary>The resonance minus the carrier in the latest turn, in rad/s.</summary>
    public double Detuning { get; private set; }

    /// <summary>The greatest power in W that the latest turn asked for, if that was beyond the limit; else 0.</summary>
    public double Refused { get; private set; }

    /// <summary>Whether <see cref="RunCells"/> may run beside that of another group. A user's loop might share variables with it.</summary>
    public bool HasOnlyOwnLoops => loops.All(loop => loop.IsBuiltIn);

    /// <summary>The forward power in W for a generator current in A.</summary>
    public double Power(Complex current) => Description.Cavity.ForwardPower(current);

    /// <summary>Takes a steady state: the loaded one, or else that without beam for the set point times the pattern's first factor.</summary>
    public void StartSteady(in Carrier carrier, ReadOnlySpan<Complex> pattern, SteadySignals? loaded)
    {
        Grid.Follow(carrier, tuning = 0);
        Array.ForEach(states, Array.Clear);
        index = 0;
        Detuning = Grid.Detuning;
        var setPoint = carrier.SetPoint;
        var drive = share * setPoint / Model.GeneratorImpedance(0);

        // A cavity that is detuned for its beam may need less power with that beam than without.
        if (loaded is null || Largest(loaded.Currents) > currentLimit)
        {
            RequirePowerWithoutBeam(pattern, drive, share * setPoint);
        }

        if (loaded is null)
        {
            Model.StartSteady(pattern[0] * drive);
            Array.Fill(Voltages, pattern[0] * share * setPoint);
            Array.Fill(Currents, pattern[0] * drive);
            reach = Voltages[0].Magnitude;
            return;
        }

        Model.StartLoaded(loaded);
        loaded.Voltages.CopyTo(Voltages, 0);
        Voltages[^1] = Voltages[0];
        loaded.Currents.CopyTo(Currents, 0);
        reach = Largest(Voltages);
        for (var k = 0; k < loops.Length; k++)
        {
            if (loops[k].IsClosedAt(carrier.Instant))
            {
                loops[k].StartLoaded(Grid, loaded, states[k]);
            }
        }
    }

    /// <summary>Reads the programs for a turn. <see cref="RunCells"/> and <see cref="EndTurn"/> must follow.</summary>
    public void BeginTurn(in Carrier carrier)
    {
        present = carrier;
        divergence = null;
        Grid.Follow(carrier, tuning);
        Detuning = Grid.Detuning;
        SetSwitches(carrier.Instant);
    }

    /// <summary>Runs through the cells of the turn, with the beam's currents and its <see cref="SharedCharges.UnsharedMoment"/> in A.</summary>
    public void RunCells(ReadOnlySpan<Complex> pattern, ReadOnlySpan<Complex> beam, Complex moment)
    {
        var setPoint = share * present.SetPoint;
        var (drive, voltage) = (setPoint / Model.GeneratorImpedance(0), Model.BeginTurn());
        var (gain, limit, asked) = (Description.TransmitterGain, currentLimit * currentLimit, 0.0);

        // It never falls, since a cavity keeps its field for a while after the set point and the beam have gone.
        reach = Math.Max(reach, Math.Max(1, gain) * setPoint.Magnitude * Largest(pattern) + Description.Cavity.BeamResistance * Largest(beam));
        var bound = reach == 0 ? double.MaxValue : Runaway * Runaway * reach * reach;
        var ofMoment = Model.CurrentPerMoment * moment;
        for (var j = 0; j < Currents.Length; j++)
        {
            var sample = new CavitySample(Grid, index + j, j, setPoint * pattern[j] - voltage, voltage, beam[j]);
            var (current, strongest, strength) = (drive * pattern[j], -1, 0.0);
            for (var k = 0; k < loops.Length; k++)
            {
                var part = closed[k] ? loops[k].Update(sample, states[k]) : Complex.Zero;
                (strongest, strength) = part.Square() <= strength || double.IsNaN(strength) ? (strongest, strength) : (k, part.Square());
                current += part;
            }

            current *= gain;
            if (current.Square() > limit)
            {
                asked = Math.Max(asked, Power(current));
                current *= currentLimit / current.Magnitude;
            }

            var next = Model.Step(current, beam[j] + ofMoment);
            if (!(next.Square() <= bound))
            {
                divergence = Diverged(present, j, next, strongest);
                return;
            }

            Voltages[j] = voltage;
            Currents[j] = current;
            voltage = next;
        }

        Voltages[^1] = voltage;
        Refused = asked;
    }

    /// <exception cref="TrackingException">A loop has run away.</exception>
    public void EndTurn()
    {
        if (divergence is not null)
        {
            throw divergence;
        }

        Retune(present, share * present.SetPoint);
        index += Currents.Length;
    }

    public void Keep(StateStream state)
    {
        (index, tuning, reach, Detuning) = (state.Kept(index), state.Kept(tuning), state.Kept(reach), state.Kept(Detuning));
        Model.Keep(state);
        state.Keep<Complex>(Voltages);
        state.Keep<Complex>(Currents);
        foreach (var memory in states)
        {
            state.Keep<Complex>(memory);
        }
    }

    private static double Largest(ReadOnlySpan<Complex> values)
    {
        var square = 0.0;
        foreach (var value in values)
        {
            square = value.Square() > square ? value.Square() : square;
        }

        return Math.Sqrt(square);
    }

    private void RequirePowerWithoutBeam(ReadOnlySpan<Complex> pattern, Complex drive, Complex setPoint)
    {
        foreach (var factor in pattern)
        {
            if (!((factor * drive).Magnitude <= currentLimit))
            {
                throw new InputException(
                    $"Even without beam, {Name} needs {Format.Quantity(Power(factor * drive), "W", 4)} per cavity " +
                    $"to hold {Format.Quantity((factor * setPoint).Magnitude, "V", 4)}, " +
                    $"but its limit is {Format.Quantity(Power(currentLimit), "W", 4)}. Lower the voltage or the detuning, or raise PowerLimit.");
            }
        }
    }

    private Complex[] NewState(CavityLoop loop)
    {
        var size = loop.StateSize(Grid);
        Require.NotNegative(size, $"The StateSize of a {loop.GetType().Name}");
        return new Complex[size];
    }

    private void SetSwitches(in Instant instant)
    {
        for (var k = 0; k < loops.Length; k++)
        {
            closed[k] = loops[k].IsClosedAt(instant);
            if (!closed[k])
            {
                states[k].AsSpan().Clear();
            }
        }
    }

    private void Retune(in Carrier carrier, Complex setPoint)
    {
        for (var k = 0; k < loops.Length; k++)
        {
            tuning += closed[k] && loops[k] is Tuner tuner ? tuner.Step(Grid, index, setPoint, Voltages, Currents, states[k]) : 0;
        }

        // Beyond half the sampling rate, the cells cannot tell where the resonance is.
        if (!(Math.Abs(tuning) * Grid.Period < Math.PI))
        {
            throw new TrackingException(Invariant($"At turn {carrier.Instant.Turn} the tuner of {Name} has run away, by {Format.Quantity(tuning / Math.Tau, "Hz", 3)}. ") +
                "Lengthen its time constant, or keep it open with Closed while the set point is near zero.");
        }
    }

    private TrackingException Diverged(in Carrier carrier, int cell, Complex voltage, int strongest)
    {
        var loop = strongest < 0 ? "the drive" : $"its {loops[strongest].GetType().Name}";
        return new(Invariant($"At turn {carrier.Instant.Turn}, in cell {cell}, {Name} diverged: ") + (Complex.IsFinite(voltage)
            ? $"{loop} drove a cavity to {Format.Quantity(voltage.Magnitude, "V", 3)}, for a set point of {Format.Quantity(Math.Abs(share * carrier.Voltage), "V", 3)}. Lower that gain, or check its sign and delay." +
                (tuning == 0 ? "" : $" The cause may be the tuner, which has moved the resonance by {Format.Quantity(tuning / Math.Tau, "Hz", 3)}.")
            : $"{loop} gave a current that is not a finite number. Look for a division by zero or a filter that grows."));
    }
}
