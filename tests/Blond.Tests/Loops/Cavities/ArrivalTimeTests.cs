namespace Blond.Tests;

/// <summary>A controller feels when within a cell a charge arrives, and not only its phase.</summary>
public class ArrivalTimeTests
{
    private const int Harmonic = 400;
    private const int BinsPerBucket = 16;
    private const double Frequency = 200e6;
    private const double Charge = 1e-8;
    private const double SetPoint = 1e6;

    private static readonly Cavity Travelling = Cavity.TravellingWave(16, 27.1e3, 0.0946, Frequency);
    private static readonly BinGrid WholeTurn = new(new([(0, Harmonic * BinsPerBucket)]), 0, 1 / (BinsPerBucket * Frequency));

    /// <summary>A charge that is taken at the middle of its cell errs by up to 4e-3 of the peak for each bucket of a cell.</summary>
    [Theory]
    [InlineData(1, 1e-10, false)]
    [InlineData(5, 1e-10, false)]
    [InlineData(1, 5e-5, true)]
    [InlineData(5, 1e-3, true)]
    public void The_field_of_a_charge_is_its_wake_wherever_in_a_cell_it_comes(int buckets, double tolerance, bool isStanding)
    {
        var mode = (TravellingWaveMode)Travelling;
        var cavity = isStanding ? Cavity.StandingWave(45, 500, detuning: 200.kHz) : Travelling;
        var omega = Math.Tau * Frequency;
        double Wake(double time) => isStanding
            ? omega * 45 * Math.Exp(-omega * time / 1000) * Math.Cos((omega + Math.Tau * 200.kHz) * time)
            : 4 * mode.BeamResistance / mode.FillingTime * (1 - time / mode.FillingTime) * Math.Cos(omega * time);

        // The first cell of the turn has no neighbour before it, and the second has.
        for (var bin = 0; bin < 2 * buckets * BinsPerBucket; bin += buckets)
        {
            var voltage = PointCharge(new CavityGroup(cavity), buckets, bin).After(1).Voltage[..(100 * BinsPerBucket)];
            double Expected(int at) => -Charge * (Math.Sign(at - bin) + 1) / 2 * Wake((at - bin) * WholeTurn.Width);

            Close.ToPeak([.. voltage.Select((_, at) => Expected(at))], voltage, tolerance);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_charge_in_the_last_cell_leaves_its_wake_to_the_next_turn(int buckets)
    {
        var mode = (TravellingWaveMode)Travelling;
        var bin = Harmonic * BinsPerBucket - 2;
        var voltage = PointCharge(new CavityGroup(Travelling), buckets, bin).After(2).Voltage[..(80 * BinsPerBucket)];
        double Wake(double time) => 4 * mode.BeamResistance / mode.FillingTime * (1 - time / mode.FillingTime) * Math.Cos(Math.Tau * Frequency * time);

        Close.ToPeak([.. voltage.Select((_, at) => -Charge * Wake((at + 2) * WholeTurn.Width))], voltage, 1e-10);
    }

    /// <summary>The wake falls by 1.3% in this turn, and a charge that is taken at its middle errs by up to half of that.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(Harmonic * BinsPerBucket - 3)]
    public void A_turn_of_one_cell_keeps_the_time_too(int bin)
    {
        const double quality = 1e5;
        var beam = PointCharge(new CavityGroup(Cavity.StandingWave(45, quality)), Harmonic, bin).After(1);
        beam.Charge[bin] = 0;
        var voltage = beam.After(2).Voltage;
        var omega = Math.Tau * Frequency;
        double Wake(double time) => omega * 45 * Math.Exp(-omega * time / (2 * quality)) * Math.Cos(omega * time);

        Close.ToPeak([.. voltage.Select((_, at) => -Charge * Wake((voltage.Length + at - bin) * WholeTurn.Width))], voltage, 1e-4);
    }

    /// <summary>With the turn of its phase taken out, a charge changes the generator's current as much at any edge as between edges.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_loops_see_no_jump_as_a_charge_crosses_the_edge_of_a_period_or_a_cell(int buckets)
    {
        var group = new CavityGroup(Travelling) { Loops = [new CombFeedback(memory: 0.9), new Feedforward { Taps = 9 }] };
        Complex[] Answer(int bin)
        {
            var beam = PointCharge(group, buckets, bin);
            var idle = beam.Run.Groups[0].Currents[0];
            var phase = Complex.FromPolarCoordinates(1, Math.Tau * bin / BinsPerBucket);
            return [.. beam.After(3).Run.Groups[0].Currents.Select(current => (current - idle) * phase)];
        }

        var answers = Enumerable.Range(200 * BinsPerBucket - 2, buckets * BinsPerBucket + 1).Select(Answer).ToArray();
        var steps = answers.Zip(answers[1..], (before, after) => before.Zip(after, Complex.Subtract).Sum(Complex.Abs)).ToArray();

        Assert.InRange(steps.Max() / steps.Min(), 1, 1.5);
    }

    /// <summary>The cells' currents alone leave 2kI/ω at the RF frequency, although such a beam has no current there.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_debunched_beam_induces_no_voltage(int buckets)
    {
        var controller = new CavityController(new CavityGroup(Cavity.StandingWave(45, 2000))) { BucketsPerSample = buckets };
        double[] charges = [.. Enumerable.Repeat(WholeTurn.Width, WholeTurn.Layout.Bins)];
        var voltage = Frozen(controller, charges).After(30).Voltage;

        // At 1 A, 2kI/ω is R/Q.
        Assert.InRange(voltage.MostAbsolute(), 0, 0.01 * 45);
    }

    private static FrozenBeam PointCharge(CavityGroup group, int buckets, int bin)
    {
        var charges = new double[WholeTurn.Layout.Bins];
        charges[bin] = Charge;
        return Frozen(new CavityController(group) { BucketsPerSample = buckets }, charges);
    }

    private static FrozenBeam Frozen(CavityController controller, double[] charges) =>
        new(new RfSystem(Harmonic, SetPoint) { Controller = controller }, FrozenBeam.CarrierOf(Frequency, SetPoint), WholeTurn, charges);
}
