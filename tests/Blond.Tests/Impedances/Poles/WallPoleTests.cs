using CsCheck;
using static Blond.Tests.Poles.PoleCases;
using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Poles;

public class WallPoleTests
{
    private static readonly Gen<ResistiveWall> Walls = Gen.Select(Gen.Double[-3, -0.5], Gen.Double[3, 10])
        .Select((radius, conductivity) => new ResistiveWall(Math.Pow(10, radius), 100, Math.Pow(10, conductivity)));

    [Fact]
    public void The_poles_have_the_impedance_of_the_wall_from_20_Hz_to_its_resonance_and_beyond() => Walls.ForAll(wall =>
    {
        var modes = wall.Modes;
        for (var frequency = 20.0; frequency < 1e15; frequency *= 1.3)
        {
            var sum = modes.Aggregate(Complex.Zero, (total, mode) => total + mode.Impedance(frequency));
            Assert.InRange(Complex.Abs(sum / wall.Impedance(frequency) - 1), 0, 1e-4);
        }
    });

    [Fact]
    public void A_steady_current_induces_nothing()
    {
        var wall = new ResistiveWall(0.03, 157, 1.4e6);
        var passage = PassageOn(OneWindow(256, closed: true), 1e-6 / 256, 1e-6);
        double[] charge = [.. Enumerable.Repeat(1e-6 / 256, 256)];

        // The current is 1 A, so volts are ohms.
        var voltage = Sharpened(passage, charge, wall).StartSteady(passage, charge);

        Assert.InRange(voltage.Max(Math.Abs), 0, 1e-7 * wall.Impedance(1e6).Real);
    }

    [Theory]
    [InlineData(1e-14)]
    [InlineData(1e-12)]
    [InlineData(1e-9)]
    public void A_train_gets_the_steady_voltage_of_the_harmonics(double width)
    {
        var wall = new ResistiveWall(0.03, 9e4, 5.8e7);
        long[] starts = [0, 150, 1000, 2800];
        var passage = PassageOn(new BinLayout(starts.Select(start => (start, start + 120))), width, 3000.4 * width);
        var places = Array.ConvertAll(starts, start => (start + 60) * width);
        var charge = Gaussians(passage.Grid, 8 * width, places);

        var expected = SteadyVoltages(OnBins(wall, width), passage, 8 * width, places);

        // Z rises with the frequency, so its alias from beyond the sampling rate is as large as the error of the poles.
        Close.ToPeak(expected, Sharpened(passage, charge, wall).StartSteady(passage, charge), 2e-4);
    }

    [Fact]
    public void One_passage_leaves_the_tail_of_a_thick_wall_for_hundreds_of_turns()
    {
        const double radius = 0.02, length = 26_000, conductivity = 5.8e7, period = 1e-5, permeability = 4e-7 * Math.PI;
        var passage = PassageOn(OneWindow(120), 2e-11, period);
        var charge = Gaussians(passage.Grid, 1.6e-10, 1.2e-9);
        var wakes = Sharpened(passage, charge, new ResistiveWall(radius, length, conductivity));
        wakes.Pass(passage, charge);

        var strength = length / (4 * Math.PI * radius) * Math.Sqrt(permeability / (Math.PI * conductivity));
        for (var turn = 1; turn <= 500; turn++)
        {
            var expected = 1e-9 * strength * Math.Pow(turn * period, -1.5);
            Close.Relative(expected, wakes.Pass(passage, new double[120])[60], 1e-3);
        }
    }
}
