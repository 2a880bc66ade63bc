namespace Blond;

/// <summary>One column of a <see cref="Twiss"/>, with its names here and in the lattice codes.</summary>
internal sealed record TwissColumn(string Name, string Unit, string InMadX, string InElegant)
{
    public static TwissColumn Position { get; } = new("s", "m", "S", "s");

    /// <summary>s, then β, α, D and D′ of the horizontal plane, then those of the vertical one.</summary>
    public static IReadOnlyList<TwissColumn> All { get; } = [Position, .. OfPlane("x"), .. OfPlane("y")];

    /// <summary>Whether it is D or D′.</summary>
    public bool IsDispersion => InMadX.StartsWith('D');

    public bool IsBeta => InMadX.StartsWith('B');

    /// <summary>Whether a table's column of this name holds it. Case, spaces, hyphens and underscores do not count.</summary>
    public bool IsCalled(string name)
    {
        string[] names = this == Position ? [Name, "s_pos"] : [Name, InMadX, InElegant];
        return names.Select(Bare).Contains(Bare(name), StringComparer.OrdinalIgnoreCase);
    }

    public override string ToString() => this == Position ? Name : $"{Name} ({InMadX} in MAD-X, {InElegant} in elegant)";

    private static string Bare(string name) => string.Concat(name.Where(letter => letter is not (' ' or '_' or '-')));

    private static TwissColumn[] OfPlane(string plane)
    {
        var capital = plane.ToUpperInvariant();
        return
        [
            new($"beta_{plane}", "m", $"BET{capital}", $"beta{plane}"),
            new($"alpha_{plane}", "", $"ALF{capital}", $"alpha{plane}"),
            new($"dispersion_{plane}", "m", $"D{capital}", $"eta{plane}"),
            new($"slope_{plane}", "", $"DP{capital}", $"eta{plane}p"),
        ];
    }
}
