using CsCheck;

namespace Blond.Workbench.Tests;

public sealed class ParameterTests
{
    public static TheoryData<string, object> Accepted => new()
    {
        { "1e6", 1_000_000 }, { "1_000", 1000 }, { "2.5e3", 2500 }, { "-3", -3 }, { "7.", 7 }, { "2.km", 2000 }, { "1E10", 10_000_000_000 },
        { "9007199254740993", 9007199254740993 }, { "6.MV", 6e6 }, { "1.2.ns", 1.2.ns }, { "-30.deg", -30.deg }, { "1.eV", 1.0 }, { "1.e2", 100.0 },
        { "1e-3.s", 1e-3 }, { ".5", 0.5 }, { " 4 ", 4.0 }, { "3.mOhm", 3e-3 }, { "3.MOhm", 3e6 }, { "0.1", 0.1f }, { "True", true }, { "false", false },
        { "3.mA", 3e-3 }, { "2.nC", 2.nC }, { "8.3.T", 8.3 }, { "5.nH", 5e-9 },
        { "a=b, 1e6", "a=b, 1e6" }, { "", "" }, { "Monday", DayOfWeek.Monday }, { "friday", DayOfWeek.Friday }, { "DayOfWeek.Sunday", DayOfWeek.Sunday },
    };

    [Theory]
    [MemberData(nameof(Accepted))]
    public void A_setting_reads_as_the_same_text_in_a_script_would(string text, object expected) =>
        Assert.Equal(expected, ParameterText.Parse("p", text, expected.GetType()));

    [Theory]
    [InlineData("1.5", typeof(int), "whole number")]
    [InlineData("1e-40", typeof(long), "whole number")]
    [InlineData("3.ns", typeof(int), "whole number")]
    [InlineData("3e9", typeof(int), "range")]
    [InlineData("1e30", typeof(long), "range")]
    [InlineData("-1", typeof(uint), "range")]
    [InlineData("1e999", typeof(double), "range")]
    [InlineData("1e39", typeof(float), "range")]
    [InlineData("NaN", typeof(double), "finite")]
    [InlineData("Infinity", typeof(double), "finite")]
    [InlineData("1,5", typeof(double), "1.5e3")]
    [InlineData("1m", typeof(double), "1.5.kV")]
    [InlineData("", typeof(double), "number")]
    [InlineData("null", typeof(long), "number")]
    [InlineData("6.Mv", typeof(double), "keV, MeV")]
    [InlineData("1", typeof(bool), "true or false")]
    [InlineData("3", typeof(DayOfWeek), "Sunday, Monday")]
    [InlineData("Monday, Tuesday", typeof(DayOfWeek), "no such member")]
    public void A_bad_setting_is_refused_with_its_value_and_a_remedy(string text, Type type, string remedy)
    {
        var refusal = Assert.Throws<InputException>(() => ParameterText.Parse("p", text, type));
        Assert.Contains($"--set p={text} ", refusal.Message);
        Assert.Contains(remedy, refusal.Message);
    }

    [Fact]
    public void A_recorded_number_can_be_set_again_to_the_bit() =>
        Gen.Double.Where(double.IsFinite).ForAll(number => Assert.Equal(number, ParameterText.Parse("p", ParameterText.Write(number), typeof(double))), count: 2000);

    [Fact]
    public void An_optional_number_takes_null() =>
        Assert.Equal([null, 5L], new[] { "null", "5" }.Select(text => ParameterText.Parse("seed", text, typeof(long?))));

    [Fact]
    public void One_name_with_two_defaults_warns_unless_it_is_set()
    {
        List<Warning> warnings = [];
        var parameters = new ParameterSet(new Dictionary<string, string> { ["b"] = "7" }, [new("a", typeof(int)), new("b", typeof(int))]);

        Assert.Equal([7, 7, 1, 1], new[] { ("b", 1), ("b", 2), ("a", 1), ("a", 1) }.Select(call => parameters.Get(call.Item1, call.Item2, warnings.Add)));
        Assert.Empty(warnings);
        Assert.Equal(2, parameters.Get("a", 2, warnings.Add));
        Assert.Equal("parameter-defaults-differ", Assert.Single(warnings).Code);
    }

    [Fact]
    public void Without_a_host_a_parameter_is_its_default_and_is_still_checked()
    {
        Assert.Equal(6e6, Study.Param("voltage", 6.MV));
        Assert.Contains("Double[]", Assert.Throws<InputException>(() => Study.Param("list", new[] { 1.0 })).Message);
        Assert.Throws<InputException>(() => Study.Param("a=b", 1));
    }
}
