namespace Blond.Data.Tests;

public class ReadTests : FileTests
{
    [Fact]
    public void Paths_start_from_the_script_and_every_file_is_reported()
    {
        var table = Read.Impedance(Write("f [Hz] Re [Ohm]\n1 2\n3 4\n", "re.txt"), imaginaryPath: Write("f [Hz] Im [kOhm]\n1 5\n3 -6\n", "im.txt"), scale: 2);
        Assert.Equal(new([1, 3], [4, 8], [1e4, -1.2e4]), table);
        Assert.Equal([PathOf("re.txt"), PathOf("im.txt")], FilesRead);
    }

    [Fact]
    public void A_missing_file_is_refused_with_the_path_looked_for()
    {
        Write("", "Kicker.dat");
        Refused(() => Read.Impedance("kicker.txt"), PathOf("kicker.txt"), "Did you mean Kicker.dat?", "script's folder");
        Refused(() => Read.Curve("inputs/p.csv"), "folder does not exist");
        Refused(() => Read.Table("."), "is a folder");
        Refused(() => Read.Table(""), "not the name of a file");
        Assert.Empty(FilesRead);
    }

    [Fact]
    public void A_symbolic_link_to_itself_is_refused()
    {
        // Windows lets only administrators make such links.
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(PathOf("loop.txt"), "loop.txt");
            Refused(() => Read.Table("loop.txt"), "loop.txt", "refers to itself");
        }
    }

    [Fact]
    public void Arguments_override_the_header()
    {
        var path = Write("f [Hz],Re [Ohm],Im [Ohm]\n1,2,3\n4,5,6\n");
        Assert.Equal(new([1e6, 4e6], [3e3, 6e3], [2e3, 5e3]), Read.Impedance(path, "MHz", "kOhm", realColumn: "im", imaginaryColumn: 2));
        Refused(() => Read.Impedance(path, frequencyUnit: "ms"), "frequencyUnit: \"ms\"", "not a multiple of Hz");
        Refused(() => Read.Impedance(path, realColumn: 0), "from 1 to 3");
        Refused(() => Read.Impedance(path, realColumn: "Z"), "no column", "\"Re [Ohm]\"");
        Refused(() => Read.Impedance(path, realColumn: 2, imaginaryColumn: 2), "a column of its own");
        Refused(() => Read.Impedance(path, realColumn: 2, phaseColumn: 3), "two ways");
    }

    [Fact]
    public void Only_three_unnamed_columns_are_taken_by_position()
    {
        Assert.Equal(new([1, 4], [2, 5], [3, 6]), Read.Impedance(Write("1 2 3\n4 5 6\n"), "Hz", "Ohm"));
        Refused(() => Read.Impedance(Write("1 2 3\n4 5 6\n")), "no unit");
        Refused(() => Read.Impedance(Write("1 2 3 4\n5 6 7 8\n"), "Hz", "Ohm"), "realColumn");
        Refused(() => Read.Impedance(Write("f Re |Z|\n1 2 3\n4 5 6\n"), "Hz", "Ohm"), "imaginaryColumn");
    }

    [Fact]
    public void Magnitude_and_phase_give_the_parts_of_a_3_4_5_triangle()
    {
        var table = Read.Impedance(Write("f [Hz];|Z| [kOhm];Phase [deg]\n1;5;53.13010235415598\n2;5;-36.86989764584402\n"));
        Assert.All(table.Real.Concat(table.Imaginary).Zip([3e3, 4e3, 4e3, -3e3]), pair => Close(pair.Second, pair.First));
        Refused(() => Read.Impedance(Write("f [Hz];|Z| [Ohm];Phase\n1;5;1\n2;5;1\n")), "phaseUnit");
        Refused(() => Read.Impedance(Write("f [Hz];|Z| [dB];Phase [deg]\n1;5;1\n2;-5;1\n"), unit: "Ohm"), "line 3", "negative magnitude");
    }

    [Fact]
    public void A_real_part_alone_needs_the_word_that_the_rest_is_zero()
    {
        var path = Write("#\"Frequency / GHz\"\t\"Z [Re]\"\n1\t2\n3\t4\n");
        Refused(() => Read.Impedance(path), "realOnly: true", "imaginaryPath");
        Assert.Equal(new([1e9, 3e9], [2, 4], [0, 0]), Read.Impedance(path, realOnly: true));
        Refused(() => Read.Impedance(path, imaginaryPath: Write("f [GHz] Im [Ohm]\n1 2\n4 4\n", "im.txt")), "other frequencies");
        Refused(() => Read.Impedance(path, imaginaryPath: path), "Im Z");
    }

    [Fact]
    public void Unsorted_rows_are_sorted_with_a_warning_and_contradictions_are_refused()
    {
        Assert.Equal(new([1, 2, 3], [4, 6, 5], [0, 0, 0]), Read.Impedance(Write("1 4 0\n3 5 0\n2 6 0\n1 4 0\n"), "Hz", "Ohm"));
        Assert.Equal("rows-sorted", Assert.Single(Warnings).Code);
        Assert.Contains("line 3", Warnings[0].Message, StringComparison.Ordinal);
        Refused(() => Read.Impedance(Write("1 4 0\n3 5 0\n1 4 1\n"), "Hz", "Ohm"), "line 3", "line 1");
        Refused(() => Read.Wake(Write("0 4\n0 5\n1 4\n"), "s", "V/C"), "line 2", "line 1");
    }

    [Theory]
    [InlineData("-0.9", 0)]
    [InlineData("-1.1", 1)]
    public void A_negative_resistance_is_kept_and_warns_above_a_hundredth_of_the_peak(string resistance, int warnings)
    {
        Assert.True(Read.Impedance(Write($"1 100 0\n2 {resistance} 0\n"), "Hz", "Ohm").Real[1] < 0);
        Assert.Equal(Enumerable.Repeat("negative-resistance", warnings), Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void Without_a_host_a_warning_goes_to_standard_error()
    {
        using var hostless = new RunContext().Enter();
        using var errors = new StringWriter();
        var usual = Console.Error;
        Console.SetError(errors);
        try
        {
            Read.Impedance(PathOf(Write("3 5 0\n1 4 0\n2 6 0\n")), "Hz", "Ohm");
        }
        finally
        {
            Console.SetError(usual);
        }

        Assert.Contains("warning rows-sorted: input.txt", errors.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Transverse_tables_are_refused_but_a_longitudinal_one_may_be_per_metre()
    {
        Refused(() => Read.Impedance(Write("Frequency [Hz]\tRe(Zydip) [Ohm/m]\tIm(Zydip) [Ohm/m]\n1 2 3\n4 5 6\n"), unit: "Ohm"), "transverse");
        Refused(() => Read.Impedance(Write("#\"Frequency / GHz\"\t\"X [Re]\"\t\"X [Im]\"\n1 2 3\n4 5 6\n")), "transverse");
        Refused(() => Read.Wake(Write("Distance [m]\tWake x dip [V/(C.m)]\n1 2\n4 5\n")), "transverse");
        Refused(() => Read.Wake(Write("1 2\n4 5\n"), "ns", "V/pC/mm"), "transverse");
        Refused(() => Read.Resonators(Write("f [GHz] R [MOhm/m] Q\n1 2 3\n")), "transverse");
        var perMetre = Write("f [Hz] Re [Ohm/m] Im [Ohm/m]\n1 2 3\n4 5 6\n");
        Refused(() => Read.Impedance(perMetre), "transverse", "scale");
        Assert.Equal(new([1, 4], [20, 50], [30, 60]), Read.Impedance(perMetre, unit: "Ohm", scale: 10));
    }

    [Fact]
    public void A_distance_becomes_a_delay_at_the_speed_of_light()
    {
        var wake = Read.Wake(Write("Distance [mm]\tWake long [V/pC]\n0 2\n299.792458 -1\n"));
        Close(1e-9, wake.Times[1]);
        Assert.Equal([2e12, -1e12], wake.Values);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void SDDS_columns_are_chosen_by_name_and_unit()
    {
        var path = Write("SDDS1\n&parameter name=a, fixed_value=1 &end\n&parameter name=b &end\n&column name=z, &end\n&column name=W, units=V/C, &end\n" +
            "&column name=t, units=s, &end\n&data mode=ascii, &end\n! page number 1\n5\n   2\n0 9 0\n6 8 1e-9\n");
        Assert.Equal(new([0, 1e-9], [9, 8]), Read.Wake(path));
        Assert.Equal(new([0, 6 / Constants.SpeedOfLight], [9, 8]), Read.Wake(path, timeUnit: "m"));
    }

    [Fact]
    public void A_wide_wake_table_gives_its_longitudinal_column_only_by_name()
    {
        Refused(() => Read.Wake(Write("0 1 2\n1 3 4\n"), "ns", "V/pC"), "column: 2");
        Assert.Equal(new([0, 1e-9], [2e12, 4e12]), Read.Wake(Write("time dipole_x longitudinal\n0 1 2\n1 3 4\n"), "ns", "V/pC"));
        Refused(() => Read.Wake(Write("time dipole_x dipole_y\n0 1 2\n1 3 4\n"), "ns", "V/pC"), "transverse");
    }

    [Fact]
    public void Resonators_follow_the_header_and_are_neither_sorted_nor_merged()
    {
        Resonator[] expected = [new(5e5, 2e9, 100), new(2.5e5, 1e9, 7), new(2.5e5, 1e9, 7)];
        Assert.Equal(expected, Read.Resonators(Write("! fr(GHz) Q Rsh(MOhm)\n! Two more cavities\n2 100. 0.5\n! 3 1 1\n1 7 0.25\n1 7 0.25\n")));
        Assert.Equal(expected, Read.Resonators(Write("part\tf [MHz]\tR_s [kOhm]\tQ\tR/Q [Ohm]\nBPM 1\t2000\t500\t100\t5000\nflange\t1000\t250\t7\t35714\nflange\t1000\t250\t7\t35714\n")));
        var bare = Write("2 0.5 100\n1 0.25 7\n1 0.25 7\n");
        Refused(() => Read.Resonators(bare, "GHz", "MOhm"), "qualityColumn");
        Assert.Equal(expected, Read.Resonators(bare, "GHz", "MOhm", frequencyColumn: 1, shuntImpedanceColumn: 2, qualityColumn: 3));
        Refused(() => Read.Resonators(Write("part,f [GHz],R [Ohm],Q\na,1,2,3\nb,1,2,3\nTotal,2,4,6\n")), "line 4", "a total");
        Refused(() => Read.Resonators(Write("f [GHz] R/Q [Ohm] Q\n1 2 3\n")), "shuntImpedanceColumn");
        Refused(() => Read.Resonators(Write("f [GHz] R [Ohm] Q\n1 2 3\n1 2 0\n")), "line 3", "Q must be positive");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_values_at_one_time_are_a_step(bool smooth)
    {
        var curve = Read.Curve(Write("0 0\n0 1\n10 1\n10 1\n10 3\n10 3\n20 3\n"), "ms", "kV", smooth: smooth);
        Assert.Equal([0, 1e3, 1e3, 1e3, 3e3, 3e3], new[] { 0, 1e-300, 0.005, 0.01, Math.BitIncrement(0.01), 0.015 }.Select(curve.At));
    }

    [Fact]
    public void A_program_takes_every_unit_that_a_script_can_write()
    {
        foreach (var unit in UnitSuffixes.Names)
        {
            var curve = Read.Curve(Write($"time [s],value [{unit}]\n0,3\n1,3\n"));
            Assert.Equal(1, curve.At(0) / UnitSuffixes.Find(unit)!(3), tolerance: 1e-15);
        }

        Assert.Equal(3.nH, Read.Curve(Write("0 3\n1 3\n"), "s", "nH").At(0));
        Refused(() => Read.Curve(Write("0 3\n1 3\n"), "nH", "nH"), "is not a multiple of s");
    }

    [Fact]
    public void A_program_is_never_sorted()
    {
        Refused(() => Read.Curve(Write("0 1\n2 1\n1 1\n"), "s", "V"), "line 3", "back in time");
        Refused(() => Read.Curve(Write("0 1\n0 2\n0 3\n"), "s", "V"), "line 3", "third value");
    }

    [Fact]
    public void A_program_is_found_by_name_wherever_its_time_stands()
    {
        var path = Write("V [kV],phase [deg],time [ms]\n1,0,0\n2,90,1\n5,180,2\n");
        Refused(() => Read.Curve(path), "several columns", "column: 1");
        Assert.Equal(Curve.Smooth([0, 1e-3, 2e-3], [-1e3, -2e3, -5e3]), Read.Curve(path, column: "V", smooth: true, scale: -1));
        Close(Math.PI / 2, Read.Curve(path, column: "Phase [deg]").At(1e-3));
    }

    [Fact]
    public void An_oscilloscope_trace_becomes_a_density_of_unit_area()
    {
        var path = Write("0.5\n0.5\n-0.5\n-1.5\n-0.5\n0.5\n0.5\n");
        Refused(() => Read.Profile(path), "step");
        Refused(() => Read.Profile(path, step: 1.ns), "inverted: true");
        var profile = Read.Profile(path, step: 1.ns, baseline: 0.5, inverted: true);
        Assert.All(profile["density"].Zip([0, 0, 0.25e9, 0.5e9, 0.25e9, 0, 0]), pair => Close(pair.Second, pair.First));
        Close(6e-9, profile["dt"][^1]);
        Assert.Empty(Warnings);
        Read.Profile(path, step: 1.ns, inverted: true);
        Assert.Contains("baseline: 0.5", Assert.Single(Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void No_counted_sample_is_dropped_in_silence()
    {
        Refused(() => Read.Profile(Write("0\n1\n\n1\n0\n"), step: 1), "line 3,", "missing sample");
        Refused(() => Read.Profile(Write("0\n\n1\n\n\n\n0\n"), step: 1), "missing sample");
        foreach (var (text, skipped) in new[] { ("Ch1 [V]\n\n0\n1\n0\n\n\n", 0), ("0\r\r\n1\r\r\n0\r\r\n", 0), ("# run 7\n0\n1\n0", 0), ("about 0\n0\n1\n0", 1) })
        {
            Assert.Equal([0, 1, 0], Read.Profile(Write(text), step: 1, skipLines: skipped)["density"]);
        }

        Assert.Empty(Warnings);
        Read.Profile(Write("about 0\n0\n1\n0\n"), step: 1);
        Read.Profile(Write("0\n1\n# 2\n1\n0\n"), step: 1);
        Assert.Collection(
            Warnings,
            warning => Assert.Contains("\"about 0\" at line 1", warning.Message, StringComparison.Ordinal),
            warning => Assert.Contains("line 3", warning.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void A_profile_may_bring_its_times_but_a_decimal_comma_is_not_taken_for_them()
    {
        Assert.Equal([-1, 0, 3], Read.Profile(Write("Time [s],Ampl\n-1,0\n0,2\n3,0\n"))["dt"]);
        var commas = Write("0,0\n1,5\n0,5\n0,0\n");
        Refused(() => Read.Profile(commas, step: 1), "decimalMark: ','");
        Assert.Equal([0, 0.75, 0.25, 0], Read.Profile(commas, step: 1, decimalMark: ',')["density"]);
    }

    [Fact]
    public void A_text_table_keeps_names_text_flags_and_gaps_and_converts_units()
    {
        var table = Read.Table(Write("time [ms],rate [1/s],stable,error\n1,2.5,True,\n2,NaN,false,\"no bucket, \"\"sorry\"\"\"\n3,,true,\n"));
        Assert.Equal(["time [s]", "rate [1/s]", "stable", "error"], table.Columns.Select(column => column.ToString()));
        Assert.Equal([1e-3, 2e-3, 3e-3], table["time"]);
        Assert.Equal([2.5, double.NaN, double.NaN], table["rate"]);
        Assert.Equal([1, 0, 1], table["stable"]);
        Assert.Equal(["", "no bucket, \"sorry\"", ""], table.Text("error"));
        var unnamed = Read.Table(Write("1 2+3i\n4 5-6i\n"));
        Assert.Equal([1, 4], unnamed["column1"]);
        Assert.Equal([3, -6], unnamed["column2_imaginary"]);
    }

    [Fact]
    public void Recorded_particles_start_the_next_simulation_where_they_were()
    {
        var bunch = new Bunch { Intensity = 1e10, Macroparticles = 50, Distribution = Distribution.BiGaussian(0.2.ns) };
        var first = new Simulation(Presets.LhcInjection, bunch.Train(2, 10));
        var (record, start) = (first.Record(Probe.Particles(), every: 5), first.Beam.DeltaT);
        first.Run(10);
        ParquetTable.Write(PathOf("beam.parquet"), record);
        var next = new Simulation(Presets.LhcInjection, bunch with { Distribution = Read.Particles("beam.parquet") });
        Assert.Equal(first.Beam.DeltaT, next.Beam.DeltaT);
        Assert.Equal(first.Beam.DeltaE, next.Beam.DeltaE);
        Assert.Equal(start[50..], ((GivenParticles)Read.Particles("beam.parquet", turn: 0, bunch: 1)).DeltaT);
        Refused(() => Read.Particles("beam.parquet", turn: 7), "turn = 7", "0 to 10");
    }

    [Fact]
    public void Lost_particles_are_dropped_and_units_are_needed()
    {
        Assert.Equal(Distribution.Particles([1.ns, 3.ns], [2e6, 4e6]), Read.Particles(Write("dt [ns],dE [MeV]\n1,2\nNaN,NaN\n3,4\n")));
        Refused(() => Read.Particles("input.txt", bunch: 0), "Leave out");
        Refused(() => Read.Particles(Write("dt [ns],dE [MeV]\nNaN,NaN\n")), "no live particles");
        Refused(() => Read.Particles(Write("dt,dE\n1,2\n")), "dt in s", "timeUnit");
        Assert.All(["dt,dE\n1,2\n3,4\n", "1 2\n3 4\n"], text => Assert.Equal(Distribution.Particles([1.ns, 3.ns], [2e6, 4e6]), Read.Particles(Write(text), timeUnit: "ns", unit: "MeV")));
        Refused(() => Read.Particles(Write("dt [ns],dE\n1,2\n"), timeUnit: "ns", unit: "MeV"), "known already", "Leave out timeUnit");
        Refused(() => Read.Particles(Write("dt,dE\n1,2\n"), timeUnit: "ns", unit: "kV"), "not a multiple of eV");
        Refused(() => Read.Particles(Write("t [s],E [eV]\n1,2\n")), "named dt");
    }

    [Fact]
    public void Particles_take_the_arguments_that_their_refusals_name()
    {
        var path = Write("7\ndt [ns];dE [MeV]\n1,500;2\n3;4\n");
        Refused(() => Read.Particles(path, skipLines: 1), "decimalMark: ','");
        Assert.Equal(Distribution.Particles([1.5.ns, 3.ns], [2e6, 4e6]), Read.Particles(path, skipLines: 1, decimalMark: ','));
    }

    [Fact]
    public void A_measured_parabola_gives_a_bunch_of_its_length()
    {
        var volts = Enumerable.Range(-150, 301).Select(i => Format.Plain(0.1 - Math.Max(0, 1 - i * i / 1e4), digits: 12));
        var trace = Read.Profile(Write(string.Join('\n', volts)), step: 5.ps, baseline: 0.1, inverted: true);
        var bunch = new Bunch { Intensity = 0, Macroparticles = 20_000, Distribution = Distribution.FromLineDensity(trace["dt"], trace["density"]) };

        // A parabola of half-length a has σ = a/√5. Sampling scatters that by 0.4%.
        Close(0.5.ns / Math.Sqrt(5), new Simulation(Presets.LhcInjection, bunch).Measure(Probe.Statistics)["sigma_dt"][0], 0.015);
    }

    [Fact]
    public void A_saved_table_serves_as_a_program()
    {
        ParquetTable.Write(PathOf("program"), new(Column.Numbers("voltage", "V", [0.1, 1e6 / 3]), Column.Numbers("time", "s", [0, 1e-7])));
        Assert.Equal(Curve.Linear([0, 1e-7], [0.1, 1e6 / 3]), Read.Curve("program"));
        Assert.Equal([0, 1e-7], Read.Table("program")["time"]);
    }
}
