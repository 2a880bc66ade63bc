using System.Text.Json;

namespace Blond;

/// <summary>Something doubtful that did not stop the run. Warnings are stored with the results.</summary>
public sealed record Warning
{
    /// <summary>A warning with its <see cref="Code"/>, <see cref="Message"/> and <see cref="Turn"/>.</summary>
    public Warning(string code, string message, long turn = 0) => (Code, Message, Turn) = (code, message, turn);

    /// <summary>The product raises its own warnings by this constructor, so that each code is in the index.</summary>
    internal Warning(WarningCode code, string message, long turn = 0)
        : this(TextOf(code), message, turn)
    {
    }

    /// <summary>A stable name to test for, such as <c>beam-outside-grid</c>. <c>blond-ws help</c> explains each code.</summary>
    public string Code { get; init; }

    /// <summary>What was found, with its figures and a remedy.</summary>
    public string Message { get; init; }

    /// <summary>The turn at which it was found; 0 for anything found before tracking.</summary>
    public long Turn { get; init; }

    /// <inheritdoc/>
    public override string ToString() => Turn == 0 ? $"{Code}: {Message}" : Invariant($"{Code} at turn {Turn}: {Message}");

    /// <summary>The code as users see it.</summary>
    internal static string TextOf(WarningCode code) => JsonNamingPolicy.KebabCaseLower.ConvertName(code.ToString());
}
