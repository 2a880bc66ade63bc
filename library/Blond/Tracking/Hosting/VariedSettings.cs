namespace Blond;

/// <summary>What a <see cref="Variation"/> makes of the settings that a script has given.</summary>
internal static class VariedSettings
{
    public const int ParticleFactor = 4;

    // Adding 1 would not do: a study that averages over the seeds 1 to 10 would keep nine of them.
    private const long SeedBitsToFlip = 0x5_9E37_79B9;

    public static long Seed(Variation? variation, long seed) => variation == Variation.OtherSeed ? seed ^ SeedBitsToFlip : seed;

    public static Engine Engine(Variation? variation, Engine engine) =>
        variation == Variation.MoreParticles ? engine.Finer() ?? engine : engine;

    /// <summary>The options to track with. They name the variation, so that no checkpoint passes for that of another run.</summary>
    public static SimulationOptions Options(Variation? variation, SimulationOptions options)
    {
        var grid = variation == Variation.FinerBins ? options.Grid?.Halved() : options.Grid;
        return options with { Variation = variation, Grid = grid };
    }

    /// <summary>The bunches to track on the engine that the script has chosen. Given particles keep their number.</summary>
    public static ValueList<Bunch> Bunches(Variation? variation, Engine engine, ValueList<Bunch> bunches)
    {
        if (variation != Variation.MoreParticles || engine.Finer() is not null)
        {
            return bunches;
        }

        static Bunch WithMore(Bunch bunch)
        {
            Require.Given(bunch, "A bunch").Validate();
            return bunch with { Macroparticles = checked(ParticleFactor * bunch.Macroparticles) };
        }

        return new ValueList<Bunch>(bunches.Select(WithMore));
    }
}
