namespace Blond.Tests;

/// <summary>A count that is far too large, as from a slip of arguments, is refused before anything of that size is made.</summary>
public class LimitTests
{
    private const int Billion = 1_000_000_000;

    private static readonly Dictionary<string, Func<object>> Calls = new()
    {
        ["Train"] = () => Samples.LhcBunch().Train(Billion, 1),
        ["Fill"] = () => Samples.LhcBunch().Fill(Enumerable.Range(0, Billion)),
        ["Barrier"] = () => RfSystem.Barrier(1.kV, 0, 100.ns, Billion),
        ["Damper.Design"] = () => Damper.Design(Presets.LhcInjection, 1, taps: Billion),
        ["a damper's delay"] = () => Damper.Design(Presets.LhcInjection, 1, delay: Billion),
        ["SettlingTurns"] = () => Presets.SpsInjection.WithRf(new RfSystem(4620, 1.MV) { Controller = Presets.SpsCavities with { SettlingTurns = Billion } }).At(0),
        ["a second harmonic"] = () => RfProgram.Shortening(Presets.LhcInjection, Billion, 0.1),
        ["a frequency as a harmonic"] = () => Bucket.Of(Presets.PsbInjection.WithRf(new RfSystem(1, 1.kV), new RfSystem(Billion, 1.kV))),
        ["TimeDomain"] = () => Solver.TimeDomain(Billion),
        ["FrequencyDomain"] = () => Solver.FrequencyDomain(turns: Billion),
    };

    public static TheoryData<string> Names => [.. Calls.Keys];

    [Fact]
    public void A_damper_with_a_delay_of_many_damping_times_is_refused_for_that() =>
        Close.Refused(() => Damper.Design(Presets.LhcInjection, 5, delay: 999_999), "delay of 999,999 turns");

    [Theory]
    [MemberData(nameof(Names))]
    public void A_billion_is_refused_with_the_limit(string call) => Assert.Matches(@"limit (is|of) \d", Assert.Throws<InputException>(Calls[call]).Message);
}
