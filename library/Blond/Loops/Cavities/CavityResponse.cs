namespace Blond;

/// <summary>The linear response of one cavity with its loops, against the offset from the RF frequency. It leaves out the power limit, the tuner and the beam's own motion.</summary>
public sealed class CavityResponse
{
    private readonly CavityGrid grid;
    private readonly CavityModel model;
    private readonly Func<double, LoopResponse>[] loops;
    private readonly double transmitter, combMemory;

    /// <param name="grid">The cells and the cavity.</param>
    /// <param name="closed">Loops whose response is known.</param>
    /// <param name="transmitter">The transmitter's gain.</param>
    internal CavityResponse(CavityGrid grid, CavityLoop[] closed, double transmitter)
    {
        (this.grid, model, this.transmitter) = (grid, CavityModel.Of(grid), transmitter);
        Array.ForEach(closed, loop => loop.StateSize(grid));
        loops = Array.ConvertAll(closed, loop => loop.Response(grid) ?? throw new InputException(
            $"The response of a {loop.GetType().Name} is not known, since it is a loop of your own. Ask for that of a ring without it, or track it."));
        combMemory = closed.Select(loop => loop.CombMemory).DefaultIfEmpty().Max();
    }

    /// <summary>Whether the closed loop is stable, by Nyquist's criterion.</summary>
    public bool IsStable => Nyquist.IsStable(LoopGainAt, grid.Cells, combMemory, resonance: grid.Detuning * grid.Period);

    /// <summary>The response of a group's cavity, with the loops that are closed at that turn.</summary>
    /// <param name="ring">The ring.</param>
    /// <param name="system">Counts the ring's RF systems that have a controller, from 0.</param>
    /// <param name="group">Counts that controller's groups, from 0.</param>
    /// <param name="turn">The turn whose RF frequency and detuning are taken.</param>
    public static CavityResponse Of(Ring ring, int system = 0, int group = 0, long turn = 0)
    {
        Require.Given(ring, "The ring").Validate();
        var (station, index) = ring.FindControlled(system, group);
        Carrier At(Cycle cycle) => Carrier.Of(cycle, station, index, cycle.Rf(station)[index]);
        var (rf, carrier) = (ring.Stations[station].Rf[index], At(Cycle.At(ring, turn)));
        var cavities = rf.Controller!.Groups[group];
        var grid = new CavityGrid(cavities.Cavity, rf.Harmonic, rf.Controller.BucketsPerSample, At(new(ring)));
        grid.Follow(carrier, tuning: 0);
        return new(grid, [.. cavities.Loops.Where(loop => loop.Closed.At(carrier.Instant) != 0)], cavities.TransmitterGain);
    }

    /// <summary>The gain L around the open loop, at an offset in Hz of either sign. Closing the loop divides errors by 1 + L.</summary>
    public Complex LoopGain(double offset) => LoopGainAt(Angle(offset));

    /// <summary>The impedance in Ω that the loops leave to the beam, at an offset in Hz of either sign.</summary>
    public Complex Impedance(double offset)
    {
        var angle = Angle(offset);
        var (generator, sum) = (transmitter * model.GeneratorImpedance(angle), Sum(angle));
        return (model.BeamImpedance(angle) - generator * sum.Feedforward) / (1 + generator * sum.Feedback);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Cavity response at {Format.Quantity(grid.CarrierFrequency, "Hz", 9)}: loop gain {Format.Plain(LoopGain(0).Magnitude, digits: 4)}, " +
        $"impedance {Format.Quantity(Impedance(0).Magnitude, "Ω", 4)} of {Format.Quantity(model.BeamImpedance(0).Magnitude, "Ω", 4)} without loops; {(IsStable ? "stable" : "unstable")}";

    private double Angle(double offset)
    {
        Require.Finite(offset, "The offset from the RF frequency", "Hz");
        return Math.Abs(offset) * grid.Period <= 0.5 + 1e-9 ? Math.Tau * offset * grid.Period
            : throw new InputException($"The offset is {Format.Quantity(offset, "Hz")}, but {grid} resolve only ±{Format.Quantity(0.5 / grid.Period, "Hz", 4)}. Give the distance from the RF frequency.");
    }

    private Complex LoopGainAt(double angle) => transmitter * model.GeneratorImpedance(angle) * Sum(angle).Feedback;

    private LoopResponse Sum(double angle)
    {
        var sum = default(LoopResponse);
        foreach (var loop in loops)
        {
            var part = loop(angle);
            sum = new(sum.Feedback + part.Feedback, sum.Feedforward + part.Feedforward);
        }

        return sum;
    }
}
