using System.Text;
using PureHDF;

namespace Blond.Data.Tests;

public class ProfilesTests : FileTests
{
    private const string Rows = "0 1 2 1 0 0\n0 0 2 4 2 0\n0 1 3 1 -1 0\n";

    // The second frame is the fullest, with an area of 8 ns.
    private static readonly double[] Samples = [0, 1, 2, 1, 0, 0, 0, 0, 2, 4, 2, 0, 0, 1, 3, 1, -1, 0];

    private static readonly Ring Booster = new()
    {
        Species = Species.Proton,
        Circumference = 50 * Math.PI,
        Ramp = Ramp.Field(Curve.Linear([0, 0.1], [0.4, 0.6]), bendingRadius: 8.239),
        Optics = Optics.FromGammaTransition(4.1),
        Stations = [new Station { Rf = [new RfSystem(1, 8.kV, phase: 0.2), new RfSystem(2, Curve.Linear([0, 0.1], [4e3, 5e3]), phase: -0.6)] }],
    };

    [Fact]
    public void A_matrix_in_text_has_a_frame_in_each_row()
    {
        var profiles = Read.Profiles(Write("# a title\n" + Rows), step: 1.ns, every: 10, revolutionPeriod: 2.us);

        AssertFrames(profiles, turns: [0, 10, 20]);
        Close(40.us, profiles["time", ^1]);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("turn,a,b,c,d,e,f\n0,0,1,2,1,0,0\n1,0,0,2,4,2,0\n2,0,1,3,1,-1,0\n")]
    [InlineData(",0,1,2,3,4,5\n0,0,1,2,1,0,0\n1,0,0,2,4,2,0\n2,0,1,3,1,-1,0\n")]
    [InlineData("frame;a;b;c;d;e;f\n1;0;1,0;2;1;0;0\n2;0;0;2,0;4;2;0\n3;0;1;3;1;-1;0\n")]
    [InlineData("time [ms],a,b,c,d,e,f\n5,0,1,2,1,0,0\n6,0,0,2,4,2,0\n7,0,1,3,1,-1,0\n")]
    public void A_column_that_labels_the_frames_is_no_sample(string text) => AssertFrames(Read.Profiles(Write(text), step: 1.ns));

    [Fact]
    public void Frames_may_be_columns_or_one_series_and_may_point_downwards()
    {
        var columns = Write("t [ns],a,b,c\n0,0,0,0\n1,1,0,1\n2,2,2,3\n3,1,4,1\n4,0,2,-1\n5,0,0,0\n", "columns.csv");
        var series = Write(string.Join('\n', Samples.Select(sample => 100 - sample)));

        AssertFrames(Read.Profiles(columns, transposed: true));
        AssertFrames(Read.Profiles(series, step: 1.ns, samples: 6, baseline: 100, inverted: true));
        Refused(() => Read.Profiles(columns, step: 1.ns), "transposed: true");
        Refused(() => Read.Profiles(series, step: 1.ns, samples: 7), "18 samples", "divides");
        Refused(() => Read.Profiles(series, step: 1.ns, samples: 6, baseline: 100), "inverted: true");
    }

    [Fact]
    public void Turns_or_times_without_a_name_are_not_taken_for_samples()
    {
        var withTurns = Write(string.Concat(Enumerable.Range(0, 6).Select(frame => $"{50 + 10 * frame} 0 1 3 1 0\n")), "turns.txt");

        Refused(() => Read.Profiles(withTurns, step: 1.ns), "turnColumn: 1");
        Assert.Equal(100, Read.Profiles(withTurns, step: 1.ns, turnColumn: 1)["turn", ^1]);
        Refused(() => Read.Profiles(Write("0.5 1.5 2.5 3.5 4.5 5.5\n" + Rows), step: 1.ns), "skipLines: 1");
        Refused(() => Read.Profiles(Write("s0 s1 s10 s2 s3 s4\n" + Rows), step: 1.ns), "\"s2\"", "Sort them");
        Refused(() => Read.Profiles(Write(Rows)), "step: 25.ps");
    }

    [Fact]
    public void A_matrix_in_HDF5_or_NumPy_keeps_its_rows_as_frames()
    {
        var matrix = new H5Dataset(Array.ConvertAll(Samples, sample => (short)sample), fileDims: [3, 6]);
        new H5File { ["traces"] = matrix, ["gain"] = new double[] { 1, 2 } }.Write(PathOf("one.h5"));
        new H5File { ["a"] = new double[2, 3], ["b"] = new double[2, 3] }.Write(PathOf("two.h5"));

        AssertFrames(Read.Profiles("one.h5", step: 1.ns));
        AssertFrames(Read.Profiles(Write(ArrayFileTests.Npy("<f8", "3, 6", Samples), "a.npy"), step: 1.ns));
        Refused(() => Read.Profiles("two.h5", step: 1.ns), "dataset: \"a\"");

        // Read.Table would take so few long rows for series.
        double[] wide = [.. Enumerable.Range(0, 40).Select(i => i % 20 == 9 ? 1.0 : 0)];
        Assert.Equal(19.ns, Read.Profiles(Write(ArrayFileTests.Npy("<f8", "2, 20", wide), "b.npy"), step: 1.ns)["dt", ^1], 1e-20);
    }

    [Fact]
    public void A_tomoscope_file_has_its_values_on_the_lines_where_the_tomography_reads_them()
    {
        var lines = TomoscopeLines();
        double At(int line) => double.Parse(lines[line - 1], System.Globalization.CultureInfo.InvariantCulture);

        Assert.Equal(("! Version 2", "pipe", 98 + 18), (lines[8], lines[12], lines.Length));
        Assert.Equal([3, 0, 6, 100, 1, 2, 25, 8.239, 1, 1], new[] { 17, 19, 21, 25, 70, 72, 80, 82, 88, 98 }.Select(At));

        // 8 kV sin(θ + 0.2) + 4 kV sin(2θ − 0.6) is V1 sin φ + V2 sin 2(φ − 0.5).
        (int Line, double Value)[] expected = [(23, 1e-9), (40, 3), (62, 8e3), (66, 4e3), (68, 1e4), (74, 0.5), (76, 0.4), (78, 2), (84, 4.1)];
        Assert.All(expected, entry => Close(entry.Value, At(entry.Line), 1e-5));
        Close(1e12 * Constants.ElementaryCharge * 4 / 8.ns, At(98 + 10));
    }

    [Fact]
    public void A_tomoscope_file_gives_its_frames_at_the_times_of_the_ramp()
    {
        var path = Write(string.Join("\r\n", TomoscopeLines()));

        var profiles = Read.Profiles(path);

        AssertFrames(profiles, turns: [0, 100, 200]);

        // The period falls by 5e-4 in these turns. The ring's clock counts each turn at its end, which is worth 1e-6.
        Close(Booster.At(200).Time, profiles["time", ^1], 3e-6);
        Assert.Equal(8e3, Read.Header(path)["voltage", 0], 1e-9);
        Refused(() => Read.Profiles(path, step: 1.ns), "Leave out step");
    }

    [Fact]
    public void A_tomoscope_header_may_crop_the_frames_and_name_another_file()
    {
        var lines = TomoscopeLines();
        Write(string.Join('\n', Samples.Select(sample => sample + 7)), "raw.txt");
        (lines[12], lines[18], lines[26]) = ("raw.txt", "1", "1");

        var profiles = Read.Profiles(Write(string.Join('\n', lines[..98])));

        Assert.Equal([100, 200], profiles["turn"].Distinct());
        Assert.Equal(1.ns, profiles["dt", 0], 1e-20);
        Assert.Equal([0, 2, 4, 2, 0, 1, 3, 1, -1, 0], profiles["density"].Select(density => Math.Round(density * 8.ns, 9)));
        Assert.Equal(2, FilesRead.Count);
    }

    [Fact]
    public void A_damaged_tomoscope_file_is_refused()
    {
        var lines = TomoscopeLines();
        void AssertRefused(IEnumerable<string> text, params string[] parts) => Refused(() => Read.Profiles(Write(string.Join('\n', text))), parts);

        AssertRefused(lines[..^1], "17 samples", "3 frames of 6");
        AssertRefused(lines[..50], "ends before");
        AssertRefused(lines.Where((_, index) => index != 22), "line 98,", "missing or added");
        AssertRefused([.. lines[..^1], "n/a"], "line 116,", "\"n/a\"");
        AssertRefused([.. lines[..18], "3", .. lines[19..]], "line 19,", "from 0 to 2");
    }

    private static void AssertFrames(Table profiles, double[]? turns = null)
    {
        Assert.Equal(turns ?? [0, 1, 2], profiles["turn"].Distinct());
        Assert.Equal(Samples, profiles["density"].Select(density => Math.Round(density * 8.ns, 9)));
        Assert.Equal(Enumerable.Range(0, 18).Select(row => row % 6.0), profiles["dt"].Select(time => Math.Round(time / 1.ns, 9)));
    }

    private static string[] TomoscopeLines()
    {
        var profiles = Table.From(Samples.Select((sample, row) => new { turn = row / 6 * 100, dt = row % 6 * 1.ns, density = sample / 8.ns }));
        return Encoding.ASCII.GetString(TomoscopeWriter.Write(profiles, Booster, 1e12, synchronousTime: 2.5.ns)).TrimEnd().Split('\n');
    }
}
