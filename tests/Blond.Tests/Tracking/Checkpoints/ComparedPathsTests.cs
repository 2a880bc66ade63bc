using System.Runtime.CompilerServices;

namespace Blond.Tests;

/// <summary>Checkpoints store a description's values under the names of its types and their members.</summary>
public sealed class ComparedPathsTests
{
    /// <summary>A name that is gone makes earlier checkpoints refuse to resume, and so needs a migration. For a new name, see that its default gives the earlier results.</summary>
    [Fact]
    public void The_names_under_which_descriptions_are_compared_stay_as_they_are()
    {
        var all = typeof(Ring).Assembly.GetTypes();
        SortedSet<string> lines = new(StringComparer.Ordinal);
        HashSet<Type> seen = [typeof(Curve)];
        void Visit(Type type)
        {
            Array.ForEach(type.GenericTypeArguments, Visit);
            if (!all.Contains(type) || !seen.Add(type))
            {
                return;
            }

            var members = type.IsEnum ? [] : ValueWalk.MembersOf(type);
            if (!type.IsAbstract)
            {
                lines.Add($"{type.Name}: {string.Join(' ', type.IsEnum ? Enum.GetNames(type) : members.Select(member => member.Name))}".TrimEnd());
            }

            Array.ForEach([.. members.Select(member => member.Field.FieldType), .. all.Where(type.IsAssignableFrom)], Visit);
        }

        Array.ForEach([typeof(Ring), typeof(Bunch), typeof(SimulationOptions), typeof(Probe), typeof(CurveNode)], Visit);

        Assert.Equal(File.ReadAllLines(Pinned()), lines);
    }

    [Fact]
    public void A_stored_value_that_is_no_longer_there_is_a_difference()
    {
        var stored = new DescribedValues(("Mode", new Resonator(1, 2, 3))).Values;
        var renamed = new Fingerprint(stored.Facts.Select(fact => KeyValuePair.Create(fact.Key.Replace("Quality", "Q", StringComparison.Ordinal), fact.Value)));

        Assert.Equal(["Mode.Quality is no longer there"], renamed.Differences(stored, new(AllowsRounding: true, HasSameSource: true)));
    }

    private static string Pinned([CallerFilePath] string thisFile = "") => Path.Combine(Path.GetDirectoryName(thisFile)!, "compared-paths.txt");
}
