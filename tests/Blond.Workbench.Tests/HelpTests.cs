using Blond.Workbench.Notebooks;
using Blond.Workbench.Reference;

namespace Blond.Workbench.Tests;

public sealed class HelpTests
{
    [Theory]
    [InlineData("haissinski", "Distribution.Haissinski → Distribution")]
    [InlineData("CSR", "CoherentRadiation")]
    [InlineData("touschek", "Scattering")]
    [InlineData("synchronous phase", "Bucket.SynchronousPhase")]
    [InlineData("beam loading", "CavityController")]
    [InlineData("what is the bucket area?", "Bucket.Area")]
    [InlineData("HOMs", "Resonator")]
    [InlineData("ibs", "Scattering")]
    [InlineData("Too-Few-Particles", "warning too-few-particles")]
    [InlineData("bucket.area", "bucket.Area → double")]
    [InlineData(".mV", "1.mV → double")]
    [InlineData(".MV", "1.MV → double")]
    [InlineData("stateless", "Simulation.Every")]
    public void The_word_of_a_physicist_leads_to_its_name_first(string topic, string heading) =>
        Assert.Equal(heading, HelpText.On(topic).Split('\n')[0]);

    [Theory]
    [InlineData("multi-turn wake")]
    [InlineData("Multiturn wakes")]
    public void Several_words_find_names_and_warnings(string topic) =>
        Assert.Superset(new HashSet<string> { "Solver", "Solver.TimeDomain", "warning wake-cut" }, HelpText.On(topic).Split('\n').ToHashSet());

    [Theory]
    [InlineData("haisinski", "Similar words: haissinski")]
    [InlineData("touschek banana", "These have some of them:\n\nScattering")]
    [InlineData("qqqq", "Try another word")]
    [InlineData("(*)", "Try another word")]
    public void Without_a_match_the_answer_says_what_to_try(string topic, string advice) => Assert.Contains(advice, HelpText.On(topic));

    [Fact]
    public void A_line_of_help_in_a_cell_is_told_from_the_same_letters_in_text()
    {
        const string cell = "var text = @\"\n#help in text\n\";\n  #help multi-turn wake\r\n#help";

        Assert.Equal(["multi-turn wake", ""], HelpLines.Topics(cell));
        Assert.Equal("var text = @\"\n#help in text\n\";\n  //#help multi-turn wake\r\n//#help", HelpLines.AsComments(cell));
    }

    [Fact]
    public void The_command_prints_the_cause_and_the_cure_of_a_warning()
    {
        using var workspace = new Workspace();
        var output = workspace.Run("help", "unstable-phase").Expect(0).Output;

        Assert.Contains("where the RF defocuses it", output);
        Assert.Contains("Cure: Move the bunch by half an RF period", output);
    }
}
