namespace Blond;

/// <summary>The generator's impulse response is a box of length τ and the beam's a falling line, both turning at the detuning. Each cell takes their values at its middle.</summary>
/// <remarks>
/// Sums over such taps follow from those of the cell before, so a cell costs the same for any filling time. They are formed anew at
/// each turn, which lets the taps follow the RF and keeps rounding from adding up. The last, partial cell is a tap of its own.
/// </remarks>
internal sealed class TravellingWaveModel : CavityModel
{
    private readonly TravellingWaveMode mode;
    private readonly CavityGrid grid;
    private readonly Complex[] generators, beams;
    private long now;
    private Taps taps;
    private Complex generatorSum, beamSum, weightedBeamSum;

    public TravellingWaveModel(TravellingWaveMode mode, CavityGrid grid)
    {
        // With room for twice the frequency, which is far outside any structure's band.
        var size = DelayLine.SizeFor(2 * (int)Math.Ceiling(grid.InCells(mode.FillingTime)));
        (this.mode, this.grid, generators, beams) = (mode, grid, new Complex[size], new Complex[size]);
    }

    public override double LossFactor => 2 * mode.BeamResistance / mode.FillingTime;

    public override Complex ChangePerCell => grid.Period * new Complex(-1 / mode.FillingTime, grid.Detuning);

    public override Complex GeneratorImpedance(Complex angle)
    {
        var present = PresentTaps();
        return (present.Generator * Transfer.Window(angle - grid.Detuning * grid.Period, present.Whole) + present.LastGenerator * Transfer.Phasor(-angle * present.Whole)) * Transfer.Phasor(-angle);
    }

    public override Complex BeamImpedance(Complex angle)
    {
        var present = PresentTaps();
        var delay = Transfer.Phasor(-angle);
        var (plain, weighted) = Transfer.GeometricSums(present.Turn * delay, present.Whole);
        var sum = present.Beam * plain - present.BeamSlope * weighted;
        return (sum + present.LastBeam * Transfer.Phasor(-angle * present.Whole)) * delay;
    }

    public override Complex SmoothBeamImpedance(Complex offset) =>
        2 * mode.BeamResistance * Phi.Second(Complex.ImaginaryOne * mode.FillingTime * (grid.Detuning - offset));

    public override void StartSteady(Complex current)
    {
        Array.Fill(generators, current);
        Array.Clear(beams);
    }

    public override void StartLoaded(SteadySignals signals)
    {
        // The lines stand at the last cell that has passed, so the turn starts one later.
        new DelayLine(generators, now + 1).FillWithPast(signals.Currents);
        new DelayLine(beams, now + 1).FillWithPast(signals.Beam);
    }

    public override Complex BeginTurn()
    {
        taps = PresentTaps();
        DelayLine pastGenerator = new(generators, now), pastBeam = new(beams, now);
        (generatorSum, _) = pastGenerator.TurnedSums(taps.Turn, 0, taps.Whole);
        (beamSum, weightedBeamSum) = pastBeam.TurnedSums(taps.Turn, 0, taps.Whole);
        return Voltage(pastGenerator[taps.Whole], pastBeam[taps.Whole]);
    }

    public override Complex Step(Complex generator, Complex beam)
    {
        now++;
        DelayLine pastGenerator = new(generators, now), pastBeam = new(beams, now);
        (pastGenerator[0], pastBeam[0]) = (generator, beam);
        var (oldGenerator, oldBeam) = (pastGenerator[taps.Whole], pastBeam[taps.Whole]);
        var leaving = taps.WholeTurn * oldBeam;
        weightedBeamSum = taps.Turn * (weightedBeamSum + beamSum) - taps.Whole * leaving;
        beamSum = taps.Turn * beamSum + (beam - leaving);
        generatorSum = taps.Turn * generatorSum + (generator - taps.WholeTurn * oldGenerator);
        return Voltage(oldGenerator, oldBeam);
    }

    public override void Keep(StateStream state)
    {
        state.Keep(ref now);
        state.Keep<Complex>(generators);
        state.Keep<Complex>(beams);
    }

    private Complex Voltage(Complex oldGenerator, Complex oldBeam) =>
        taps.Generator * generatorSum + (taps.LastGenerator * oldGenerator - taps.Beam * beamSum + taps.BeamSlope * weightedBeamSum - taps.LastBeam * oldBeam);

    private Taps PresentTaps()
    {
        // In units of the filling time.
        var (cell, phase) = (grid.Period / mode.FillingTime, grid.Detuning * mode.FillingTime);
        var whole = (int)Math.Min(Math.Ceiling(1 / cell) - 1, beams.Length - 1);
        var rest = 1 - whole * cell;
        var (first, last) = (cell * Transfer.Phasor(phase * cell / 2), rest * Transfer.Phasor(phase * (1 - rest / 2)));
        var (generator, beam) = (mode.GeneratorResistance, 2 * mode.BeamResistance);
        return new(
            whole, Transfer.Phasor(phase * cell), Transfer.Phasor(phase * cell * whole),
            generator * first, beam * (1 - cell / 2) * first, beam * cell * first, generator * last, beam * rest / 2 * last);
    }

    /// <summary>For r below Whole, the taps at the lag r + 1 are Generator · Turnʳ and (Beam − r · BeamSlope) · Turnʳ, in Ω. The last two follow those.</summary>
    private readonly record struct Taps(int Whole, Complex Turn, Complex WholeTurn, Complex Generator, Complex Beam, Complex BeamSlope, Complex LastGenerator, Complex LastBeam);
}
