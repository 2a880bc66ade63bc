using System.Globalization;
using Blond.Python;
using Blond.Workbench.Reference;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Python;

/// <summary>One overload, as Python declares and forwards it.</summary>
/// <param name="Parameters">The declaration of each parameter, such as <c>every: int = 1</c>.</param>
/// <param name="Arguments">How the body passes each on, such as <c>every</c> or <c>*sources</c>.</param>
/// <param name="Result">The annotation of the result.</param>
/// <param name="Paragraphs">Its documentation.</param>
internal sealed record Signature(string[] Parameters, string[] Arguments, string Result, string[] Paragraphs)
{
    public bool TakesFlag => Parameters.Any(parameter => parameter.EndsWith(": bool", StringComparison.Ordinal));

    /// <summary>Null if it has a type that Python cannot give or take.</summary>
    public static Signature? Of(IMethodSymbol method, Comment comment)
    {
        // The first argument of an operator or a classic extension method is Python's self.
        var hasSelf = method.IsExtensionMethod || method.MethodKind == MethodKind.UserDefinedOperator;
        var parameters = method.Parameters.Skip(hasSelf ? 1 : 0).ToArray();
        var result = Annotations.OfResult(method.ReturnType);
        var isSpelled = parameters.All(parameter =>
            Annotations.OfArgument(parameter.Type) is not null && parameter.RefKind == RefKind.None);
        if (result is null || !isSpelled || method.IsGenericMethod)
        {
            return null;
        }

        var arguments = parameters.Select(parameter => (parameter.IsParams ? "*" : "") + PythonName.Of(parameter.Name));
        string[] paragraphs = [.. Docstrings.ParagraphsOf(comment)];
        return new Signature([.. parameters.Select(Declaration)], [.. arguments], result, paragraphs);
    }

    /// <summary>A constant as Python writes it.</summary>
    public static string Literal(object? value) => value switch
    {
        null => "None",
        bool flag => flag ? "True" : "False",
        string text => $"\"{text}\"",
        double.PositiveInfinity => "np.inf",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    /// <summary>Adds a keyword argument for each of these properties that is not an argument already.</summary>
    public Signature WithSettings(IEnumerable<(IPropertySymbol Property, string Text)> settings, bool isConstructor)
    {
        var parameters = Parameters.ToList();
        var arguments = Arguments.ToList();
        var paragraphs = Paragraphs.ToList();
        foreach (var (property, text) in settings)
        {
            var name = PythonName.Of(property.Name);
            if (Arguments.Any(argument => argument.TrimStart('*') == name))
            {
                continue;
            }

            if (!parameters.Exists(parameter => parameter.StartsWith('*')))
            {
                parameters.Add("*");
            }

            var isRequired = isConstructor && property.IsRequired;
            parameters.Add($"{name}: {Annotations.OfArgument(property.Type)}{(isRequired ? "" : " = DEFAULT")}");
            arguments.Add($"{name}={name}");
            if (isConstructor)
            {
                paragraphs.Add($"`{name}`: {text}");
            }
        }

        return new Signature([.. parameters], [.. arguments], Result, [.. paragraphs]);
    }

    private static string Declaration(IParameterSymbol parameter)
    {
        var name = PythonName.Of(parameter.Name);
        var annotation = Annotations.OfArgument(parameter.Type);
        if (parameter.IsParams)
        {
            return $"*{name}: {Annotations.OfArgument(Annotations.ItemOf(parameter.Type)!)} | {annotation}";
        }

        if (name.EndsWith("path", StringComparison.Ordinal))
        {
            annotation = $"os.PathLike[str] | {annotation}";
        }

        return parameter.IsOptional ? $"{name}: {annotation} = {DefaultOf(parameter)}" : $"{name}: {annotation}";
    }

    private static string DefaultOf(IParameterSymbol parameter)
    {
        var isOurValueType = parameter.Type.IsValueType && Annotations.IsGenerated(parameter.Type);
        return isOurValueType ? "DEFAULT" : Literal(parameter.ExplicitDefaultValue);
    }
}
