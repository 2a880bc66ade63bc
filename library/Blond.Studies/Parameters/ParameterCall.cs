using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A call of <c>Param</c> that a host found in a script before running it.</summary>
/// <param name="Name">The name, with <see cref="Computed"/> for each part that is known only at run time.</param>
/// <param name="Type">The type of its default; null if the type is known only at run time.</param>
internal sealed record ParameterCall(string Name, Type? Type)
{
    public const char Computed = '*';

    public bool IsComputed => Name.Contains(Computed, StringComparison.Ordinal);

    public bool MayRead(string name)
    {
        if (!IsComputed)
        {
            return name == Name;
        }

        var fixedParts = Name.Split(Computed).Select(Regex.Escape);
        return Regex.IsMatch(name, $"^{string.Join(".*", fixedParts)}$");
    }
}
