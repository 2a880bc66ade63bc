using System.Reflection;
using Blond.Workbench.Reference;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

public sealed class CatalogueTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Assembly[] Libraries = [.. ScriptLoader.OwnLibraries.Select(Assembly.Load)];

    [Fact]
    public void Every_public_property_and_method_has_an_entry_with_a_text()
    {
        string[] leftOut = ["Equals", "GetHashCode", "ToString", "Deconstruct", "<Clone>$", "Item", nameof(Table.LengthOf)];
        var entries = Catalogue.Entries.Where(entry => entry.Comment.Summary.Length > 0).ToLookup(entry => entry.Word);
        bool IsListed(MemberInfo member)
        {
            // A type that only extends another has no entry, and its members go under the type that they extend.
            var owner = member.DeclaringType!.Name;
            return entries[member.Name].Any(entry => entry.Owner == owner || !entries.Contains(owner));
        }

        var types = Libraries.SelectMany(library => library.GetExportedTypes()).Where(type => !type.IsNested);
        MemberInfo[] members =
        [
            .. types.SelectMany(type => type.GetMembers(Declared))
                .Where(member => member is PropertyInfo or MethodInfo { IsSpecialName: false } && !leftOut.Contains(member.Name))
                .Where(member => !member.Name.StartsWith("get_", StringComparison.Ordinal)),
        ];

        Assert.Contains(members, member => member.Name == nameof(Ring.Circumference));
        Assert.Empty(members.Where(member => !IsListed(member)).Select(member => $"{member.DeclaringType}.{member.Name}"));
    }

    [Theory]
    [InlineData("Ramp.Momentum(Curve momentum) → Ramp")]
    [InlineData("new Resonator(double shuntImpedance, double frequency, double quality)")]
    [InlineData("bunch.Intensity → double, required")]
    [InlineData("table[string column] → double[]")]
    [InlineData("simulation.SaveCheckpoint(string path)")]
    [InlineData("Engine.Gpu → GpuEngine")]
    [InlineData("Linspace(double start, double end, int count) → double[]")]
    [InlineData("1.GeV → double")]
    public void An_entry_is_written_as_a_script_uses_it(string usage) =>
        Assert.Single(Catalogue.Entries, entry => entry.Usage.Value == usage);

    [Fact]
    public void Every_warning_has_a_cause_and_a_cure()
    {
        Entry[] warnings = [.. Catalogue.Entries.Where(entry => entry.Kind == EntryKind.Warning)];

        Assert.Contains(warnings, warning => warning.Name == "beam-outside-grid");
        Assert.DoesNotContain(warnings, warning => warning.Comment.Summary.Length == 0 || warning.Comment.Remarks.Length == 0);
    }

    /// <summary>The public constructor takes any text for a code, so the product may use it only to repeat a code.</summary>
    [Fact]
    public void No_warning_is_raised_with_a_code_outside_the_index()
    {
        var fromText = typeof(Warning).GetConstructor([typeof(string), typeof(string), typeof(long)])!;
        var assemblies = Libraries.Concat([Assembly.Load("Blond.Mpi"), typeof(Catalogue).Assembly]);
        var callers = assemblies.SelectMany(assembly => assembly.GetTypes())
            .SelectMany(type => type.GetMembers(Declared | BindingFlags.NonPublic).OfType<MethodBase>())
            .Where(method => Instruction.AllOf(method).Exists(instruction => fromText.Equals(instruction.Operand)))
            .Select(method => $"{method.DeclaringType!.Name}.{method.Name}");

        Assert.Equal(["StudyWarnings.Remainder", "Warning..ctor", "WarningLog.Kept"], callers.Order(StringComparer.Ordinal));
    }
}
