namespace Blond.Data.Tests;

/// <summary>Files from the public repositories of BIHC, BLonD, Sirepo, Xtrack, Xwakes and others, which keep their own licences and so are not in this one.</summary>
public class SampleFileTests : FileTests
{
    private const string Variable = NeedsFactAttribute.SampleFiles;

    // The expected values are rounded to seven digits.
    private const double Rounding = 5e-7;

    [NeedsFact(Variable)]
    public void A_CST_export_needs_no_arguments() => Check(
        Read.Impedance(Sample("Zz.txt")), 1001, (0, 4.522856e-3, -9.333467e-12), (5.119572e9, 3.509082, -0.4761562), (1.909600e9, 32.38173, 5.593181));

    [NeedsFact(Variable)]
    public void Resonators_fit_the_CST_export_and_give_its_loss_factor_when_weighted_by_the_bunch()
    {
        var table = Read.Impedance(Sample("Zz.txt"));

        Assert.InRange(Wakefield.FitResonators(table, 10).Residual, 0, 0.06);
        Assert.InRange(Wakefield.FitResonators(table, 20).Residual, 0, 0.03);
        Close(Wakefield.LossFactor(table, 0.3.ns), Wakefield.LossFactor(Wakefield.FitResonators(table, 10, sigma: 0.3.ns).Resonators, 0.3.ns), 0.005);
    }

    [NeedsFact(Variable)]
    public void An_IW2D_impedance_loses_its_repeated_rows_and_agrees_with_the_thick_wall()
    {
        var pipe = Read.Impedance(Sample("ZlongWLHC_1layers10.00mm_precise.dat"));
        Check(pipe, 837, (1e-6, 9.869581e-13, 1.075484e-11), (6.915936e14, 1.765979e-18, -2.310346e-16), (3.976591e12, 16.01734, -2.041216));
        Close(0.1338457, pipe.Impedance(1.054008e9).Real, 1e-6);
        Close(0.1341238, pipe.Impedance(1.054008e9).Imaginary, 1e-6);
        Assert.Empty(Warnings);
    }

    [NeedsFact(Variable)]
    public void A_MATLAB_table_of_complex_numbers_needs_no_arguments() => Check(
        Read.Impedance(Sample("EX_02_Ekicker_1.4GeV.txt")), 159, (125.89, 7.2868e-7, 2.0746e-4), (1e10, 2.8865, 0.58945), (1e9, 1014.7, 114.23));

    [NeedsFact(Variable)]
    public void A_measurement_with_a_misleading_header_needs_its_columns_and_unit()
    {
        var path = Sample("EX_02_Finemet.txt");
        Refused(() => Read.Impedance(path), "magnitudeColumn", "phaseColumn");
        Refused(() => Read.Impedance(path, unit: "Ohm", frequencyColumn: 1), "magnitudeColumn");
        Refused(() => Read.Impedance(path, frequencyColumn: 1, magnitudeColumn: 3, phaseColumn: 6), "dB", "unit: \"Ohm\"");
        Check(
            Read.Impedance(path, unit: "Ohm", frequencyColumn: 1, magnitudeColumn: 3, phaseColumn: 6),
            201, (5e4, 4.945574, 13.73686), (1e8, 32.62930, -13.98494), (1.81e7, 60.86541, -104.5773));
    }

    [NeedsFact(Variable)]
    public void A_dipolar_impedance_is_refused_even_with_a_unit()
    {
        Refused(() => Read.Impedance(Sample("ZxdipWLHC_2layersup_0layersdown6.50mm.dat")), "transverse");
        Refused(() => Read.Impedance(Sample("ZxdipWLHC_2layersup_0layersdown6.50mm.dat"), unit: "Ohm"), "transverse");
    }

    [NeedsFact(Variable)]
    public void An_IW2D_wake_is_against_distance()
    {
        var pipe = Read.Wake(Sample("WlongWLHC_1layers10.00mm_precise.dat"));
        Check(pipe, 2801, (1.667820e-15, 2.236233e14), (3.335641e-3, -2.911897e-3), (8.339102e-15, 3.004785e14), (1.017370e-13, -1.073503e14));
        Close(-3.401363e6, pipe.Wake(1 / Constants.SpeedOfLight), Rounding);
    }

    [NeedsFact(Variable)]
    public void A_HEADTAIL_wake_needs_its_units()
    {
        Refused(() => Read.Wake(Sample("HLLHC_wake_long.dat")), "timeUnit: \"ns\", unit: \"V/pC\"");
        Check(Read.Wake(Sample("HLLHC_wake_long.dat"), "ns", "V/pC"), 2801, (0, 2.325652e15), (3.335641e-3, -2.380943e-44), (0, 2.325652e15), (1.334256e-13, -1.982248e15));
    }

    [NeedsFact(Variable)]
    public void An_SDDS_wake_needs_no_arguments() => Check(
        Read.Wake(Sample("RFCW-zwakefile.knsl45.liwake.sdds")), 800, (0, 9.255e12), (1.332589e-11, 1.6001e12), (0, 9.255e12), (1.332589e-11, 1.6001e12));

    [NeedsFact(Variable)]
    public void A_list_of_resonators_keeps_every_row_that_is_not_a_comment()
    {
        var modes = Read.Resonators(Sample("EX_05_new_HQ_table.dat"));
        Assert.Equal(52, modes.Count);
        foreach (var (mode, f, q, r) in new[] { (modes[0], 6.29e8, 500, 3.88e5), (modes[^1], 1.343e9, 7820, 4.1e4), (modes.MaxBy(mode => mode.ShuntImpedance)!, 2.495e9, 1190, 8.14e5) })
        {
            Close(f, mode.Frequency);
            Close(q, mode.Quality);
            Close(r, mode.ShuntImpedance);
        }

        Close(6.7127e6, modes.Sum(mode => mode.ShuntImpedance));
        Close(645169.0, modes.Sum(mode => mode.Impedance(1.415e9).Real), Rounding);
        Close(-80431.46, modes.Sum(mode => mode.Impedance(1.415e9).Imaginary), Rounding);
        Close(2.315685e14, 2 * modes.Sum(mode => mode.Wake(0)), Rounding);
    }

    [NeedsFact(Variable)]
    public void A_momentum_program_without_a_header_needs_its_units()
    {
        Refused(() => Read.Curve(Sample("EX_06_Source_TOF_P.csv")), "timeUnit", "unit");
        Check(Read.Curve(Sample("EX_06_Source_TOF_P.csv"), timeUnit: "ms", unit: "GeV/c"), 428, (0, 2.703263e8), (1.2, 2.703263e8), (0.764995, 2.126465e9), (0.5, 9.683321e8));
    }

    [NeedsFact(Variable)]
    public void A_voltage_program_begins_with_a_step() => Check(
        Read.Curve(Sample("EX_06_voltage_program_LHC25_c04.txt"), timeUnit: "ms", unit: "kV"),
        22, (0.265, 13.05), (0.265 + 1e-15, 463.077), (0.27, 446.6835), (0.28, 5923.24), (0.652, 5923.24), (0.8765, 539.17));

    [NeedsFact(Variable)]
    public void Five_programs_follow_two_lines_that_look_like_data()
    {
        var path = Sample("Ramp_and_RF_functions.dat");
        Refused(() => Read.Curve(path, "s", "GeV", column: 2), "line 1", "skipLines: 2");
        Refused(() => Read.Curve(path, "s", "GeV", skipLines: 2), "column: 2");
        Check(Read.Curve(path, "s", "GeV", column: 2, skipLines: 2), 550, (0, 1.6e8), (0.0549, 2.1787952e8));
        Check(Read.Curve(path, "s", "MV", column: 3, skipLines: 2), 550, (0, 2934.05), (0.0549, 6767.32), (0.009, 7274.18));
        Check(Read.Curve(path, "s", "rad", column: 4, skipLines: 2), 550, (0, Math.PI));
        Check(Read.Curve(path, "s", "MV", column: 5, skipLines: 2), 550, (0, -2200.54), (0.0549, -5075.49), (0.0005, -2185.86));
    }

    [NeedsFact(Variable)]
    public void The_lattice_tables_of_MAD_X_and_elegant_give_their_rows_and_header_values()
    {
        (string File, int Rows, string Beta, double FirstBeta, string Compaction, double Alpha)[] lattices =
        [
            ("ring-lattice.Booster.tfs", 555, "BETX", 1.793741, "ALFA", 0.01016996),
            ("twiss_PSB", 484, "BETX", 6.002227, "ALFA", 0.05810194),
            ("twiss_binary", 174, "betax", 0.6743016, "alphac", 0.0720234),
            ("spear3.twi", 767, "betax", 10.10829, "alphac", 0.001142947),
        ];
        Assert.All(lattices, lattice =>
        {
            var path = Sample($"lattices/{lattice.File}");
            var beta = Read.Table(path)[lattice.Beta];
            Assert.Equal(lattice.Rows, beta.Length);
            Close(lattice.FirstBeta, beta[0], Rounding);
            Close(lattice.Alpha, Read.Header(path)[lattice.Compaction][0], Rounding);
        });
    }

    private static string Sample(string name) => Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable(Variable)!, name));

    private static void Check(ImpedanceTable table, int rows, params (double Frequency, double Real, double Imaginary)[] firstLastAndPeak)
    {
        Assert.Equal(rows, table.Frequencies.Count);
        foreach (var (row, expected) in new[] { 0, rows - 1, table.Real.Index().MaxBy(node => node.Item).Index }.Zip(firstLastAndPeak))
        {
            Close(expected.Frequency, table.Frequencies[row], Rounding);
            Close(expected.Real, table.Real[row], Rounding);
            Close(expected.Imaginary, table.Imaginary[row], Rounding);
        }
    }

    private static void Check(WakeTable table, int rows, params (double Time, double Value)[] firstLastHighestAndLowest)
    {
        Assert.Equal(rows, table.Times.Count);
        foreach (var (row, expected) in new[] { 0, rows - 1, table.Values.Index().MaxBy(node => node.Item).Index, table.Values.Index().MinBy(node => node.Item).Index }.Zip(firstLastHighestAndLowest))
        {
            Close(expected.Time, table.Times[row], Rounding);
            Close(expected.Value, table.Values[row], Rounding);
        }
    }

    private static void Check(Curve curve, int rows, params (double Time, double Value)[] points)
    {
        Assert.Equal(rows, Assert.IsType<TableNode>(Assert.Single(curve.Parts)).Times.Count);
        Assert.All(points, point => Close(point.Value, curve.At(point.Time), Rounding));
    }
}
