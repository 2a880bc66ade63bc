using System.Globalization;

namespace Blond.Validation.Tests;

/// <summary>To accept a change, rename Snapshots/NAME.received.txt to NAME.verified.txt. It is written only if the case agrees with theory.</summary>
public class CaseTests
{
    /// <summary>Each of these takes over ten seconds.</summary>
    private static readonly string[] Slow = ["landau-4ghz", "landau-8ghz", "robinson-cut", "stability-max-iv", "stability-sps-batch"];

    public static TheoryData<string> Names => [.. Catalog.All.Where(entry => !entry.OnlyFull).Select(entry => entry.Name).Except(Slow)];

    public static TheoryData<string> SlowNames => [.. Slow];

    [LongTheory]
    [MemberData(nameof(SlowNames))]
    public Task A_slow_case_agrees_with_theory_and_with_its_snapshot(string name) => Tracking_agrees_with_theory_and_with_its_snapshot(name);

    [Theory]
    [MemberData(nameof(Names))]
    public Task Tracking_agrees_with_theory_and_with_its_snapshot(string name)
    {
        var checks = Catalog.All.Single(entry => entry.Name == name).Run(Effort.Quick).Checks;

        Assert.NotEmpty(checks);
        Assert.Distinct(checks.Select(check => check.Quantity));
        Assert.All(checks, check => Assert.True(check.Passed, $"{check.Quantity}: expected {check.Expected} ± {check.Tolerance}, measured {check.Measured} {check.Unit}"));
        DiffEngine.DiffRunner.Disabled = true;
        return Verify(string.Join('\n', checks.Select(Line))).UseDirectory("Snapshots").UseFileName(name).DontScrubDateTimes()
            .UseStringComparer((received, verified, _) => Task.FromResult(new CompareResult(Agree(received, verified))));
    }

    [Theory]
    [InlineData("rate: 20.5 of 20.5 ± 0.2 1/s", true)]
    [InlineData("rate: 20.6 of 20.5 ± 0.2 1/s", true)]
    [InlineData("rate: 20.7 of 20.5 ± 0.2 1/s", false)]
    [InlineData("rate: 20.5 of 20.5 ± 0.4 1/s", false)]
    [InlineData("tune: 20.5 of 20.5 ± 0.2 1/s", false)]
    [InlineData("rate: 20.5 of 20.5 ± 0.2 1/s\nlost: 0 of 0 ± 0", false)]
    public void A_snapshot_forgives_one_step_of_rounding_and_no_more(string received, bool agrees) => Assert.Equal(agrees, Agree(received, "rate: 20.5 of 20.5 ± 0.2 1/s"));

    private static string Line(Check check)
    {
        string Rounded(double value) => (Math.Round(value, Math.Clamp(check.Decimals, 0, 15)) + 0.0).ToString(Invariant($"F{Math.Max(0, check.Decimals)}"), CultureInfo.InvariantCulture);
        return $"{check.Quantity}: {Rounded(check.Measured)} of {Rounded(check.Expected)} ± {Rounded(check.Tolerance)} {check.Unit}".TrimEnd();
    }

    // Another processor rounds differently, and however few digits are kept, a value may lie on the edge between two of them.
    private static bool Agree(string received, string verified)
    {
        static bool Same(string first, string second) => first == second
            || (decimal.TryParse(first, CultureInfo.InvariantCulture, out var one) && decimal.TryParse(second, CultureInfo.InvariantCulture, out var other)
                && one.Scale == other.Scale && Math.Abs(one - other) <= new decimal(1, 0, 0, isNegative: false, one.Scale));
        string[] words = received.Trim().Split(' ', '\n'), earlier = verified.Trim().Split(' ', '\n');
        return words.Length == earlier.Length && words.Zip(earlier, Same).All(same => same);
    }
}
