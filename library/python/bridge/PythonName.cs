using System.Text.Json;

namespace Blond.Python;

/// <summary>The rule that names a member or an argument in Python.</summary>
/// <remarks>The bridge and the generator of api.py both compile this file.</remarks>
internal static class PythonName
{
    private static readonly HashSet<string> Keywords =
    [
        "and", "as", "assert", "async", "await", "break", "class", "continue", "def", "del", "elif", "else", "except", "finally",
        "for", "from", "global", "if", "import", "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try",
        "while", "with", "yield",
    ];

    /// <summary>Snake case, with an underscore after a keyword of Python: "delta_t" for DeltaT, and "from_" for From.</summary>
    public static string Of(string name)
    {
        var snake = JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
        return Keywords.Contains(snake) ? snake + "_" : snake;
    }
}
