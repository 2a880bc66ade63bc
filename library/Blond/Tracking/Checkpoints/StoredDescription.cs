namespace Blond;

/// <summary>The part <c>description</c> of a checkpoint. It tells a branch in another ring which stored parts still suit it.</summary>
/// <remarks>
/// A branch may well have a program that departs from the stored one only later.
/// So functions are described by samples of their values, up to the checkpoint's time.
/// Samples cannot prove that nothing has changed, which is the job of the <see cref="Fingerprint"/> of the code.
/// </remarks>
/// <param name="description">The ring, the bunches and the options.</param>
/// <param name="startTime">The time in s from which curves are sampled.</param>
internal sealed class StoredDescription(DescribedValues description, double startTime)
{
    private const int TimeSamples = 256;

    public DescribedValues Described => description;

    /// <summary>Where a function is sampled whose argument is no time: at shares of a bunch, and at frequencies up to 10 GHz.</summary>
    private static IEnumerable<double> Arguments
    {
        get
        {
            var shares = Enumerable.Range(1, 15).Select(index => index / 16.0);
            var frequencies = Enumerable.Range(0, 473).Select(index => Math.Pow(1.05, index));
            return shares.Concat(frequencies);
        }
    }

    /// <summary>The number by which format 1 knows a probe or injected bunches, provided that they have no code of the user's.</summary>
    public static double DigestInFormat1(DescribedValues argument)
    {
        List<double> numbers = [];
        foreach (var (_, fact) in PlainValues(argument).Where(entry => !IsNewSinceFormat1(entry.Key)))
        {
            numbers.AddRange(fact.Text.Select(letter => (double)letter));
            numbers.Add(fact.Number);
        }

        return Fact.Digest([.. numbers]);
    }

    /// <summary>The paths at which both have a value, and not the same.</summary>
    public static List<string> ChangedPaths(Fingerprint present, Fingerprint stored)
    {
        List<string> changed = [];
        foreach (var (path, fact) in present.Facts)
        {
            if (stored.Facts.TryGetValue(path, out var earlier) && !fact.MatchesWithinRounding(earlier))
            {
                changed.Add(path);
            }
        }

        return changed;
    }

    /// <summary>The values, with the curves as far as a time in s.</summary>
    public Fingerprint Until(double time)
    {
        var facts = new Fingerprint(PlainValues(description));
        foreach (var part in description.Parts)
        {
            facts.Set(part.Path, Describe(part, time));
            if (part.Value is IImpedance source)
            {
                var frequencies = Arguments.Where(frequency => frequency > 1e3);
                facts.Set($"{part.Path}.Impedance", new Fact("a function", Sampled(frequencies, source.Impedance)));
            }

            if (part.Value is not Delegate)
            {
                var reach = new Reach([part]);
                facts.Set($"{part.Path}.Code", new Fact(reach.Fingerprint.Hash));
            }
        }

        return facts;
    }

    /// <summary>All values but the macroparticles, which <see cref="StoredBeam"/> compares, and the defaults of what format 1 lacked.</summary>
    private static IEnumerable<KeyValuePair<string, Fact>> PlainValues(DescribedValues described) =>
        described.Values.Facts.Where(entry =>
            !entry.Key.EndsWith("].Macroparticles", StringComparison.Ordinal)
            && !entry.Key.EndsWith("].Effects.Count", StringComparison.Ordinal)
            && !(entry.Key.EndsWith("].Harmonic", StringComparison.Ordinal) && entry.Value.Text == "none"));

    private static bool IsNewSinceFormat1(string path) => path.EndsWith(".Species.Lifetime", StringComparison.Ordinal)
        || path.Split('.')[^1] is "Twiss" or "I5" or "Scattering" or "Beamstrahlung" or "Transverse" or "Parity";

    /// <summary>The <see cref="Fact.Digest"/> of a function's values.</summary>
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
        var times = shares.Select(share => double.Lerp(startTime, time, share));
        switch (part.Value)
        {
            case Func<double, double> curve when description.IsFunctionOfTime(part.Path):
                return new Fact("a function of time", Sampled(times, at => curve(at)));
            case Func<double, double> function:
                return new Fact("a function", Sampled(Arguments, at => function(at)));
            case Func<double, Complex> functionOfShare:
                return new Fact("a function", Sampled(shares.Take(TimeSamples), functionOfShare));
            default:
                return new Fact(CodeNames.Plain(part.Value.GetType()));
        }
    }
}
