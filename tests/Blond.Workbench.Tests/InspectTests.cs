namespace Blond.Workbench.Tests;

public sealed class InspectTests(Workspace workspace) : IClassFixture<Workspace>
{
    [Theory]
    [InlineData("impedance", "f [GHz];Re Z [kOhm];Im Z [kOhm]\n2;4;-1,5\n1;3;0\n", "frequency [Hz],real [Ω],imaginary [Ω]|1000000000,3000,0|2000000000,4000,-1500")]
    [InlineData("wake", "t [ms],W [V/pC]\n0,2\n500,1\n", "time [s],wake [V/C]|0,2000000000000|0.5,1000000000000")]
    [InlineData("resonators", "f [MHz] Rs [kOhm] Q\n629 90 500\n", "frequency [Hz],shunt_impedance [Ω],quality|629000000,90000,500")]
    [InlineData("curve", "time [ms],p [GeV/c]\n0,2\n250,3\n", "time [s],value [eV/c]|0,2000000000|0.25,3000000000")]
    [InlineData("profile", "t [s],signal\n0,0\n2,7\n4,0\n", "dt [s],density [1/s]|0,0|2,0.5|4,0")]
    [InlineData("particles", "dt [ms],dE [MeV]\n250,2\n500,-3\n", "dt [s],dE [eV]|0.25,2000000|0.5,-3000000")]
    [InlineData("table", "V [kV],note\n1,=1+1\n2,x\n", "V [V],note|1000,'=1+1|2000,x")]
    [InlineData("header", "@ TYPE %05s \"TWISS\"\n@ LENGTH %le 12.5\n* S\n$ %le\n0\n", "TYPE,LENGTH|TWISS,12.5")]
    public void Csv_is_a_header_and_the_values_in_SI(string kind, string text, string expected)
    {
        var run = workspace.Run("inspect", workspace.Write($"{kind}.txt", text), "--as", kind, "--csv");

        Assert.Equal((0, expected), (run.ExitCode, run.Output.Trim().ReplaceLineEndings("|").Replace("\"", "", StringComparison.Ordinal)));
    }

    [Fact]
    public void It_says_what_each_column_is_taken_for_and_gives_the_call_for_a_script()
    {
        var run = workspace.Run("inspect", workspace.Write("bare.txt", "0 9 4\n500 9 8\n"), "--as", "curve", "--set", "timeUnit=ms", "--set", "unit=kV", "--set", "column=3");

        Assert.Equal("""
            Read.Curve("bare.txt", timeUnit: "ms", unit: "kV", column: 3)
              bare.txt, column 1: the time, in ms
              bare.txt, column 3: the curve's values, in kV
            2 rows
              time: 0 s to 500 ms
              value: 4 kV to 8 kV
            """, run.Output.Trim().ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("--set name=value", "--as", "curve")]
    [InlineData("no argument units. Use one of: timeUnit, unit", "--as", "curve", "--set", "units=V")]
    [InlineData("'impedance'", "--as", "ramp")]
    public void What_is_left_open_is_refused_with_the_way_to_say_it(string expected, params string[] arguments)
    {
        var run = workspace.Run(["inspect", workspace.Write("open.txt", "0 1\n1 2\n"), .. arguments]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(expected, run.Errors);
    }
}
