namespace Blond;

/// <summary>A function or an object of the user's inside a description. Unlike the description, it has code and may change.</summary>
internal sealed record UsersPart(string Path, object Value);

/// <summary>The values of some descriptions, such as a ring and its bunches.</summary>
/// <remarks>It stops at the user's functions and objects in them, and lists those as <see cref="Parts"/>.</remarks>
internal sealed class DescribedValues : ValueWalk
{
    private readonly List<UsersPart> parts = [];
    private readonly HashSet<string> functionsOfTime = [];

    /// <param name="descriptions">Each with the start of its paths.</param>
    public DescribedValues(params IEnumerable<(string Name, object? Value)> descriptions)
    {
        foreach (var (name, value) in descriptions)
        {
            AddOurs(name, value);
        }
    }

    public Fingerprint Values { get; } = new();

    public IReadOnlyList<UsersPart> Parts => parts;

    /// <summary>Whether the part at this path is the function of a <see cref="Curve.Of"/>.</summary>
    public bool IsFunctionOfTime(string path) => functionsOfTime.Contains(path);

    protected override void Put(string path, Fact fact) => Values.Set(path, fact);

    protected override void AddForeign(string path, object value) => parts.Add(new UsersPart(path, value));

    protected override void AddFunctionOfTime(string path, Func<double, double> function)
    {
        functionsOfTime.Add(path);
        AddForeign(path, function);
    }

    // The bunches of a train share their distribution and the ring that they are matched to.
    protected override bool IsWalkedOnce(object value) => value is Distribution or Ring;
}
