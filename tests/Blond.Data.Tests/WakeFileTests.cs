using MathNet.Numerics;

namespace Blond.Data.Tests;

/// <summary>Wake files that hold the potential of a bunch, or several tables.</summary>
public class WakeFileTests : FileTests
{
    private const double Sigma = 30e-12, Amplitude = 2e12, DecayTime = 100e-12;

    private const string Longitudinal = "3 0\n0 0\n0 0\n0 4e13\n0.01 2e13\n0.02 0\n", Dipole = "2 1\n0 0\n0 13\n0 0\n0.01 5e14\n0 7\n";

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1, 1)]
    [InlineData(-1, 1.5)]
    [InlineData(-1, 10)]
    public void A_potential_gives_the_loss_factor_of_the_point_wake(int sign, double lengths)
    {
        var wake = Read.Wake(Potential(sign), driveSigma: Sigma, lossSign: sign);

        // For w = A exp(−t/τ), k = (A/2) exp(σ²/τ²) erfc(σ/τ). The filter takes up to 0.05% from it; the drive bunch left in takes 9% at σ.
        var ratio = lengths * Sigma / DecayTime;
        Close(Amplitude / 2 * Math.Exp(ratio * ratio) * SpecialFunctions.Erfc(ratio), Wakefield.LossFactor(wake, lengths * Sigma), 1e-3);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_potential_gives_the_impedance_of_the_point_wake(double omegaSigma)
    {
        var omega = omegaSigma / Sigma;
        var impedance = Read.Wake(Potential(1), driveSigma: Sigma, lossSign: 1).Impedance(omega / Math.Tau);

        // The filter is 0.05% low at ωσ = 2, and the ringing that is cut off ahead of the source adds as much.
        Assert.InRange(Complex.Abs(impedance / (Amplitude / new Complex(1 / DecayTime, omega)) - 1), 0, 1e-3);
    }

    [Fact]
    public void A_potential_needs_the_right_length_and_sign()
    {
        var path = Potential(-1);
        Refused(() => Read.Wake(path), "ahead of its source", "driveSigma", "lossSign");
        Refused(() => Read.Wake(path, scale: -1), "driveSigma");
        Refused(() => Read.Wake(path, driveSigma: Sigma), "lossSign");
        Refused(() => Read.Wake(path, driveSigma: Sigma, lossSign: 1), "other sign");
        Refused(() => Read.Wake(path, driveSigma: 0.009, lossSign: -1), "does not cover", "in s");
        Refused(() => Read.Wake(path, driveSigma: Sigma / 10, lossSign: -1), "5 σ ahead");
        Refused(() => Read.Wake(path, driveSigma: 1e-18, lossSign: -1), "limit of 1,000,000");
        Refused(() => Read.Wake(path, lossSign: 2), "lossSign is 2");
        Refused(() => Read.Wake(Potential(1, centre: 5 * Sigma)), "rises gradually");
        Refused(() => Read.Wake(Write("-4 0\n0 1\n4 0\n"), "s", "V/C", driveSigma: 1, lossSign: 1), "two rows per σ");
    }

    [Theory]
    [InlineData("-1 1\n0 5\n1 -2\n", "ahead of its source")]
    [InlineData("# Wake potential\n0 5\n1 -2\n", "speaks of a potential")]
    [InlineData("# Computed with sigma = 10 mm\n0 5\n1 -2\n", "or of a bunch")]
    [InlineData("s W_pot\n0 5\n1 -2\n", "speaks of a potential")]
    [InlineData("-1 -2\n0 5\n", "reverse the sign of its delays")]
    public void What_looks_like_a_potential_is_a_point_wake_only_on_the_users_word(string text, string cause)
    {
        Refused(() => Read.Wake(Write(text), "s", "V/C"), cause, "driveSigma: 0");
        Assert.Contains(5, Read.Wake(Write(text), "s", "V/C", driveSigma: 0).Values);
    }

    [Fact]
    public void A_wake_that_starts_with_a_gain_needs_its_sign()
    {
        var path = Write("0 -5\n1 2\n");
        Refused(() => Read.Wake(path, "s", "V/C"), "gain energy", "lossSign: -1");
        Assert.Equal([5, -2], Read.Wake(path, "s", "V/C", lossSign: -1).Values);
        Assert.Equal([5, -2], Read.Wake(path, "s", "V/C", scale: -1).Values);
        Assert.Equal([-5, 2], Read.Wake(path, "s", "V/C", lossSign: 1).Values);
    }

    [Theory]
    [InlineData("1 0\n" + Longitudinal, 0)]
    [InlineData("2 0\n" + Longitudinal + Dipole, 0)]
    [InlineData("2 0\n" + Longitudinal + Dipole, 4)]
    [InlineData("# ECHO\n2.0e+00\t0.0e+00\n" + Dipole + "\n" + Longitudinal, 0)]
    public void The_layout_of_ECHO_gives_its_longitudinal_block(string text, int skipped) => Assert.Equal(
        new([0, 0.01 / Constants.SpeedOfLight, 0.02 / Constants.SpeedOfLight], [4e13, 2e13, 0]), Read.Wake(Write(text), skipLines: skipped));

    [Fact]
    public void No_part_of_ECHOs_longitudinal_block_is_dropped()
    {
        Refused(() => Read.Wake(Write("1 0\n" + Dipole)), "index 0");
        Refused(() => Read.Wake(Write("2 0\n" + Longitudinal + Dipole[..^4]), skipLines: 4), "cut short", "skipLines: 4, lastLine: 7");
        var path = Write("2 0\n2 0\n25 0\n0 0\n0 4\n1 2\n" + Dipole);
        Refused(() => Read.Wake(path), "line 2,", "R, L, C or w1", "skipLines: 4, lastLine: 6");
        Assert.Equal([4, 2], Read.Wake(path, "m", "V/C", skipLines: 4, lastLine: 6).Values);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("\n", 0)]
    [InlineData("", 0.5)]
    [InlineData("\n\n# second run\n", 0.5)]
    [InlineData("\nsecond run\n", 0)]
    [InlineData("\nThe dipole wake\n", 0)]
    [InlineData("t [s] W [V/C]\n", 0.5)]
    [InlineData("# t [s] W [V/C]\n", 0.5)]
    public void A_file_of_several_tables_is_refused_with_the_lines_of_each(string between, double start)
    {
        var path = Write(FormattableString.Invariant($"# t [s] W [V/C]\n0 9\n1 8\n2 7\n{between}{start} 3\n{start + 1} 2\n{start + 2} 1\n"));
        Assert.DoesNotContain("more digits", Refused(() => Read.Wake(path), "second table", "lastLine: 4", "skipLines: 4"));
        Assert.Equal([9, 8, 7], Read.Wake(path, lastLine: 4).Values);
        Assert.Equal([3, 2, 1], Read.Wake(path, "s", "V/C", skipLines: 4).Values);
    }

    [Theory]
    [InlineData("0 9\n1 8\n\n0.5 3\n1.5 2\n")]
    [InlineData("0 9\n1 8\n\n0 3 1\n1 2 1\n2 1 1\n")]
    public void A_short_first_table_is_not_lost_in_the_second(string text) =>
        Refused(() => Read.Wake(Write(text), "s", "V/C"), "second table", "lastLine: 2");

    [Fact]
    public void A_titled_block_of_ABCI_is_chosen_by_its_lines()
    {
        var path = Write("TITLE: REAL PART\nf (GHz) Re (kOhm)\n1 2\n3 4\nTITLE: WAKE\ns (m) W (V/pC)\n0 5\n1 6\n");
        Refused(() => Read.Wake(path), "\"REAL PART\" (skipLines: 0, lastLine: 4)", "\"WAKE\" (skipLines: 4, lastLine: 9)");
        Assert.Equal([5e12, 6e12], Read.Wake(path, skipLines: 4, lastLine: 9).Values);
        Refused(() => Read.Wake(path, skipLines: 4, lastLine: 4), "lastLine is 4");
    }

    /// <summary>w = A exp(−t/τ) convolved with a Gaussian, from 5 σ ahead of it, with six digits.</summary>
    private string Potential(int sign, double centre = 0) => Write("t [s],W [V/C]\n" + string.Concat(Enumerable.Range(-20, 240).Select(row =>
    {
        var (time, ratio) = (row * Sigma / 4, Sigma / DecayTime);
        var potential = Amplitude / 2 * Math.Exp(ratio * ratio / 2 - time / DecayTime) * SpecialFunctions.Erfc((ratio - time / Sigma) / Math.Sqrt(2));
        return FormattableString.Invariant($"{time + centre:R},{sign * potential:G6}\n");
    })));
}
