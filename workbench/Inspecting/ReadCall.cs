using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Inspecting;

/// <summary>A call of a <see cref="Read"/> method, put together from the command line.</summary>
/// <remarks>Its arguments are the method's own, so the two cannot drift apart.</remarks>
internal sealed class ReadCall
{
    private readonly MethodInfo method;
    private readonly Dictionary<string, object?> arguments;

    public ReadCall(string kind, string path, IReadOnlyDictionary<string, string> settings)
    {
        method = typeof(Read).GetMethod(kind, BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase)!;
        Path = path;
        arguments = settings.ToDictionary(setting => setting.Key, setting => Parse(ParameterNamed(setting.Key), setting.Value));
    }

    public static string[] Kinds => ["impedance", "wake", "resonators", "curve", "profile", "profiles", "particles", "ring", "table", "header"];

    public string Path { get; }

    public IEnumerable<string> ArgumentNames => Optional.Select(parameter => parameter.Name!);

    /// <summary>All parameters but the path.</summary>
    private ParameterInfo[] Optional => method.GetParameters()[1..];

    public object Invoke()
    {
        object?[] values = [Path, .. Optional.Select(parameter => arguments.GetValueOrDefault(parameter.Name!, parameter.DefaultValue))];
        return method.Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, values, CultureInfo.InvariantCulture)!;
    }

    /// <summary>As a script would write it.</summary>
    public override string ToString()
    {
        var named = arguments.Select(argument => $", {argument.Key}: {Literal(argument.Value)}");
        return $"Read.{method.Name}({Literal(Path)}{string.Concat(named)})";
    }

    private static string Literal(object? value) => value switch
    {
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        FileColumn { Name: { } name } => Literal(name),
        Species species => $"Species.{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(species.Name)}",
        char mark => SymbolDisplay.FormatLiteral(mark, quote: true),
        _ => ParameterText.Write(value),
    };

    private static object? Parse(ParameterInfo parameter, string text)
    {
        if (parameter.ParameterType == typeof(FileColumn))
        {
            return int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? (FileColumn)number : (FileColumn)text;
        }

        if (parameter.ParameterType == typeof(Species))
        {
            var named = typeof(Species).GetProperty(text, BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase);
            return named?.GetValue(null) ?? throw new InputException($"--set species={text} is refused. Give a name such as proton or electron.");
        }

        if (parameter.ParameterType != typeof(char?))
        {
            return ParameterText.Parse(parameter.Name!, text, parameter.ParameterType);
        }

        if (text.Length != 1)
        {
            throw new InputException($"--set {parameter.Name}={text} is refused. Give a point or a comma.");
        }

        return text[0];
    }

    private ParameterInfo ParameterNamed(string name) => Array.Find(Optional, parameter => parameter.Name == name)
        ?? throw new InputException($"Read.{method.Name} has no argument {name}. Use one of: {string.Join(", ", ArgumentNames)}.");
}
