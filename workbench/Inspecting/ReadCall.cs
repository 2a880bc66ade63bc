using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Inspecting;

/// <summary>A call of a <see cref="Read"/> method, put together from the command line. Its arguments are the method's own, so the two cannot drift apart.</summary>
internal sealed class ReadCall
{
    private readonly MethodInfo method;
    private readonly Dictionary<string, object?> arguments;

    public ReadCall(string kind, string path, IReadOnlyDictionary<string, string> settings)
    {
        method = typeof(Read).GetMethod(kind, BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase)!;
        var optional = method.GetParameters()[1..];
        Path = path;
        arguments = settings.ToDictionary(setting => setting.Key, setting => Parse(
            Array.Find(optional, parameter => parameter.Name == setting.Key)
                ?? throw new InputException($"Read.{method.Name} has no argument {setting.Key}. Use one of: {string.Join(", ", optional.Select(parameter => parameter.Name))}."),
            setting.Value));
    }

    public static string[] Kinds => ["impedance", "wake", "resonators", "curve", "profile", "particles", "table", "header"];

    public string Path { get; }

    public IEnumerable<string> ArgumentNames => method.GetParameters()[1..].Select(parameter => parameter.Name!);

    public object Invoke() => method.Invoke(
        null, BindingFlags.DoNotWrapExceptions, null, [Path, .. method.GetParameters()[1..].Select(parameter => arguments.GetValueOrDefault(parameter.Name!, parameter.DefaultValue))], CultureInfo.InvariantCulture)!;

    /// <summary>As a script would write it.</summary>
    public override string ToString() => $"Read.{method.Name}({Literal(Path)}{string.Concat(arguments.Select(argument => $", {argument.Key}: {Literal(argument.Value)}"))})";

    private static string Literal(object? value) => value switch
    {
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        FileColumn { Name: { } name } => Literal(name),
        char mark => SymbolDisplay.FormatLiteral(mark, quote: true),
        _ => ParameterText.Write(value),
    };

    private static object? Parse(ParameterInfo parameter, string text) =>
        parameter.ParameterType == typeof(FileColumn) ? int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? (FileColumn)number : (FileColumn)text
        : parameter.ParameterType == typeof(char?) ? text is [var mark] ? mark : throw new InputException($"--set {parameter.Name}={text} is refused. Give a point or a comma.")
        : ParameterText.Parse(parameter.Name!, text, parameter.ParameterType);
}
