namespace Blond.Workbench.Tests;

/// <summary>What the notebooks in the folder studies must show. Each outcome is given a way to read a saved table by its name.</summary>
internal static class NotebookOutcomes
{
    public static Dictionary<string, Action<Func<string, Table>>> All { get; } = new()
    {
        ["first-tour.ipynb"] = MeanSwingsBelowTheCentralFrequency,
        ["bunch-lengthening.ipynb"] = InductanceLengthensTheBunch,
        ["impedance-file.ipynb"] = LossIsThatOfTheLossFactor,
    };

    private static void MeanSwingsBelowTheCentralFrequency(Func<string, Table> read)
    {
        var frequencies = read("frequencies")["frequency"];
        Assert.Equal(55.087, frequencies[0], 1e-3);

        // The amplitudes lower the frequency by 5%. The first-order formula holds to a tenth of that.
        Assert.Equal(1, frequencies[2] / frequencies[1], 0.005);
    }

    private static void InductanceLengthensTheBunch(Func<string, Table> read)
    {
        var comparison = read("comparison");
        Assert.InRange(comparison["theory"][^1] / comparison["theory"][0], 1.1, 2);

        // The theory takes the RF as linear, and the sine lengthens a bunch of half-length φ by about φ²/32, which is under 1% here.
        Assert.All(comparison["tracked"].Zip(comparison["theory"]), pair => Assert.InRange(pair.First / pair.Second, 1, 1.015));
    }

    private static void LossIsThatOfTheLossFactor(Func<string, Table> read)
    {
        // The matched bunch is Gaussian only as far as its well is a parabola.
        var loss = read("loss")["loss"];
        Assert.Equal(1, loss[1] / loss[0], 0.015);
    }
}
