namespace Blond.Data.Tests;

public class LatticeTests : FileTests
{
    // β = PC/ENERGY is 0.6. The rows are those of a drift from a waist, and of a thin lens that brings β back.
    private const string Beam = "@ PARTICLE %07s \"DEFAULT\"\n@ MASS %le 4\n@ CHARGE %le 2\n@ ENERGY %le 5\n@ PC %le 3\n";
    private const string Cell = "@ LENGTH %le 4\n@ ALFA %le 2.5e-002\n";
    private const string Integrals = "@ SYNCH_2 %le 0.5\n@ SYNCH_3 %le 0.25\n@ SYNCH_4 %le -0.125\n@ SYNCH_5 %le 1e-3\n";
    private const string Names = "* NAME S BETX ALFX DX DPX BETY ALFY\n$ %s %le %le %le %le %le %le %le\n";
    private const string Rows = "\"START\" 0 2 0 1 0 2 0\n\"DRIFT\" 2 4 -1 1 0 4 -1\n\"LENS\" 2 4 1 1 0 4 1\n";
    private const string Plain = "s_pos,betx,alfx,Dispersion X [cm],dpx,Beta-y,alpha_y\n1,2,0,50,0,2,0\n3,4,-1,50,0,4,-1\n";

    [Fact]
    public void A_MAD_X_table_gives_its_dispersion_per_PT_whatever_the_momentum()
    {
        var path = Write(Beam + Cell + Names + Rows);
        var ring = Read.Ring(path, momentum: 100.GeV);

        Assert.Equal([4e9, 2, 100e9, 4, 0.025], [ring.Species.Mass, ring.Species.Charge, ring.At(0).Momentum, ring.Circumference, ring.Optics.Alpha0.At(0)]);
        Assert.Equal([0.6, 0.6, 0.6, 0, 0, 0], [.. ring.Twiss!.Table["dispersion_x"], .. ring.Twiss.Table["slope_y"]]);
        Assert.Contains("multiplied by β = 0.6", ring.ToString(), StringComparison.Ordinal);
        Assert.Equal(1, Read.Ring(path, dispersionPerPt: false).Twiss!.Table["dispersion_x", 0]);
        Assert.Equal(ring.Twiss, new Twiss(ring.Twiss.Table));
        Assert.Null(ring.Radiation);
        Assert.Empty(Warnings);

        // The first row closes the ring, and the mean of 2 + s²/2 from 0 to 2 is 8/3.
        Close(8.0 / 3, new OpticsNodes(ring.Twiss, 4).MeanX.Beta);
    }

    [Fact]
    public void Periods_multiply_the_length_and_the_integrals()
    {
        var ring = Read.Ring(Write(Beam + Cell + Integrals + Names + Rows), periods: 3);

        Assert.Equal((12, 0.025), (ring.Circumference, ring.Optics.Alpha0.At(0)));
        Assert.Equal(Radiation.FromIntegrals(1.5, 0.75, -0.375) with { I5 = 3e-3 }, ring.Radiation);
        Assert.Equal([0, 2, 2, 4, 6, 6, 8, 10, 10], ring.Twiss!.Table["s"]);
    }

    [Fact]
    public void An_elegant_file_holds_electrons_and_is_as_long_as_its_rows()
    {
        string[] parameters = ["pCentral", "alphac"], columns = ["s", "betax", "alphax", "etax", "etaxp", "betay", "alphay"];
        var header = string.Concat(parameters.Select(name => $"&parameter name={name}, type=double, &end\n")) +
            string.Concat(columns.Select(name => $"&column name={name}, type=double, &end\n"));
        var ring = Read.Ring(Write($"SDDS1\n{header}&data mode=ascii, &end\n2000\n1e-3\n2\n1 2 0 1 0 2 0\n3 4 -1 1 0 4 -1\n"));

        Assert.Equal((Species.Electron, 2, 1), (ring.Species, ring.Circumference, ring.Twiss!.Table["dispersion_x", 0]));
        Close(2000 * Species.Electron.Mass, ring.At(0).Momentum);
        Assert.Equal("no-radiation", Assert.Single(Warnings).Code);
    }

    [Fact]
    public void A_plain_table_needs_the_arguments_that_it_names()
    {
        var path = Write(Plain);
        Refused(() => Read.Ring(path), "species:", "momentum:", "alpha0:");
        Assert.DoesNotContain("species:", Refused(() => Read.Ring(path, Species.Proton, 1.GeV), "alpha0:"), StringComparison.Ordinal);

        var ring = Read.Ring(path, Species.Proton, 1.GeV, alpha0: 0.01);
        Assert.Equal((2, 0.5), (ring.Circumference, ring.Twiss!.Table["dispersion_x", 0]));
    }

    [Theory]
    [InlineData("\"LENS\" 2", "\"LENS\" 1.5", "line 12,", "must not fall")]
    [InlineData("\"DRIFT\" 2 4", "\"DRIFT\" 2 -4", "line 11,", "must be positive")]
    [InlineData("\"START\" 0 2 0", "\"START\" 0 2 9", "s = 0 m and 2 m", "must be positive")]
    [InlineData("LENGTH %le 4", "LENGTH %le 40", "span 2 m", "complete")]
    [InlineData("BETY", "BETAX", "column 3", "column 7")]
    public void Optics_that_cannot_be_are_refused_with_their_place(string text, string replacement, string place, string cause) =>
        Refused(() => Read.Ring(Write((Beam + Cell + Names + Rows).Replace(text, replacement, StringComparison.Ordinal))), "input.txt", place, cause);
}
