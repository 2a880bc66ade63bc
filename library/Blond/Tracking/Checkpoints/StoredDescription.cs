namespace Blond;

/// <summary>The part <c>description</c> of a checkpoint. It tells a branch in another ring which of the stored memories still suit it.</summary>
/// <remarks>
/// A branch may well have a program that parts from the stored one only later. So functions are described by their values up to the checkpoint's time.
/// That cannot show that nothing has changed, which is the job of a <see cref="Fingerprint"/>.
/// </remarks>
/// <param name="description">The ring, the bunches and the options.</param>
/// <param name="startTime">The time in s from which curves are sampled.</param>
internal sealed class StoredDescription(DescribedValues description, double startTime)
{
    private const int TimeSamples = 256;

    public DescribedValues Described => description;

    /// <summary>Shares of a bunch, and frequencies up to 10 GHz.</summary>
    private static IEnumerable<double> Arguments =>
        Enumerable.Range(1, 15).Select(index => index / 16.0).Concat(Enumerable.Range(0, 473).Select(index => Math.Pow(1.05, index)));

    /// <summary>The number by which format 1 knows a probe or injected bunches, provided that they have no code of the user's.</summary>
    public static double DigestInFormat1(DescribedValues argument) =>
        Fact.Digest([.. PlainValues(argument).SelectMany(entry => entry.Value.Text.Select(letter => (double)letter).Append(entry.Value.Number))]);

    /// <summary>The paths at which both have a value, and not the same.</summary>
    public static List<string> ChangedPaths(Fingerprint present, Fingerprint stored) =>
        [.. present.Facts.Keys.Where(path => stored.Facts.TryGetValue(path, out var earlier) && !present.Facts[path].MatchesWithinRounding(earlier))];

    /// <summary>The values, with the curves as far as a time in s.</summary>
    public Fingerprint Until(double time)
    {
        var facts = new Fingerprint(PlainValues(description));
        foreach (var part in description.Parts)
        {
            facts.Set(part.Path, Describe(part, time));
            if (part.Value is IImpedance source)
            {
                facts.Set($"{part.Path}.Impedance", new Fact("a function", Sampled(Arguments.Where(frequency => frequency > 1e3), source.Impedance)));
            }

            if (part.Value is not Delegate)
            {
                facts.Set($"{part.Path}.Code", new Fact(new Reach([part]).Fingerprint.Hash));
            }
        }

        return facts;
    }

    // The numbers of macroparticles stand with the particles, and format 1 had no effects.
    private static IEnumerable<KeyValuePair<string, Fact>> PlainValues(DescribedValues described) =>
        described.Values.Facts.Where(entry =>
            !entry.Key.EndsWith("].Macroparticles", StringComparison.Ordinal) && !entry.Key.EndsWith("].Effects.Count", StringComparison.Ordinal));

    private static double Sampled(IEnumerable<double> arguments, Func<double, Complex> function)
    {
        List<double> values = [];
        foreach (var argument in arguments)
        {
            try
            {
                var value = function(argument);
                values.AddRange(value.Real, value.Imaginary);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                // A function need not be defined where the run never asks.
                values.Add(double.NaN);
            }
        }

        return Fact.Digest([.. values]);
    }

    private Fact Describe(UsersPart part, double time)
    {
        var shares = Enumerable.Range(0, TimeSamples + 1).Select(index => (double)index / TimeSamples);
        return part.Value switch
        {
            Func<double, double> curve when description.IsFunctionOfTime(part.Path) =>
                new Fact("a function of time", Sampled(shares.Select(share => double.Lerp(startTime, time, share)), at => curve(at))),
            Func<double, double> function => new Fact("a function", Sampled(Arguments, at => function(at))),
            Func<double, Complex> pattern => new Fact("a function", Sampled(shares.Take(TimeSamples), pattern)),
            var other => new Fact(CodeNames.Plain(other.GetType())),
        };
    }
}
