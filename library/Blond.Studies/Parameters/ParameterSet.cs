namespace Blond;

/// <summary>A parameter that a script read.</summary>
internal sealed record Parameter(string Name, object? Value, object? Default, bool IsSet);

/// <summary>The values given by <c>--set</c>, and the parameters that the script has read so far.</summary>
internal sealed class ParameterSet
{
    private readonly IReadOnlyDictionary<string, string> settings;
    private readonly IReadOnlyList<ParameterCall> calls;
    private readonly OrderedDictionary<string, Parameter> read = [];

    /// <summary>The names in <see cref="read"/> that only stored work has read, and not yet the script itself.</summary>
    private readonly HashSet<string> recalled = [];

    /// <summary>Refuses at once every setting that none of the script's calls can take.</summary>
    public ParameterSet(IReadOnlyDictionary<string, string> settings, IReadOnlyList<ParameterCall> calls)
    {
        this.settings = settings;
        this.calls = calls;
        foreach (var (name, text) in settings)
        {
            if (!calls.Any(call => call.MayRead(name)))
            {
                throw Unknown(name, calls.Select(call => call.Name));
            }

            // Parsing throws if the text does not fit the type of a call's default.
            var types = calls.Where(call => call.Name == name).Select(call => call.Type).OfType<Type>();
            foreach (var type in types.Where(ParameterText.Supports))
            {
                ParameterText.Parse(name, text, type);
            }
        }
    }

    /// <summary>In the order in which they were first read.</summary>
    public IEnumerable<Parameter> Read => read.Values;

    /// <summary>Whether a setting was refused while the script ran.</summary>
    public bool Refused { get; private set; }

    public IEnumerable<string> NamesSet => settings.Keys;

    /// <summary>The names that were set, but not read so far.</summary>
    public IEnumerable<string> Unread => settings.Keys.Where(name => !read.ContainsKey(name));

    /// <summary>Those of <see cref="Unread"/> that only a computed name can match, and so may be misspelt.</summary>
    public IEnumerable<string> Doubtful => Unread.Where(name => !calls.Any(call => call.Name == name));

    public static void Check(string name, Type type)
    {
        if (string.IsNullOrWhiteSpace(name) || name.AsSpan().ContainsAny('=', ParameterCall.Computed))
        {
            throw new InputException(
                $"A parameter is named \"{name}\", which --set cannot address. " +
                "Give a name that is not empty and has no '=' or '*'.");
        }

        if (!ParameterText.Supports(type))
        {
            throw new InputException(
                $"Parameter \"{name}\" has a default of type {type.Name}, which --set cannot give. " +
                "Use a number, a boolean, a string or an enum.");
        }
    }

    public T Get<T>(string name, T defaultValue, Action<Warning> warn)
    {
        var earlier = recalled.Contains(name) ? null : read.GetValueOrDefault(name);
        if (earlier is not null && Equals(earlier.Default, defaultValue))
        {
            return (T)earlier.Value!;
        }

        var isSet = settings.TryGetValue(name, out var text);
        var value = isSet ? Parse<T>(name, text!) : defaultValue;
        if (earlier is null)
        {
            read[name] = new Parameter(name, value, defaultValue, isSet);
            recalled.Remove(name);
        }
        else if (!isSet && ParameterText.Write(earlier.Default) != ParameterText.Write(defaultValue))
        {
            warn(new Warning(
                WarningCode.ParameterDefaultsDiffer,
                $"Parameter \"{name}\" has the default {ParameterText.Write(earlier.Default)} in one call and " +
                $"{ParameterText.Write(defaultValue)} in another, and the manifest holds only the first. " +
                "Read it once into a variable, or use two names."));
        }

        return value;
    }

    /// <summary>The text given by <c>--set</c>, or null.</summary>
    public string? Setting(string name) => settings.GetValueOrDefault(name);

    /// <summary>Lists a parameter that stored work has read, until the script itself reads that parameter.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="known">Null if its type and its default were not stored. Then it is listed only if it is set.</param>
    public void Recall(string name, Parameter? known)
    {
        // Stored work keeps a full path only relative to the script's folder, so the text of this run's --set is listed instead.
        if (Setting(name) is { } text && known?.Value is null or string)
        {
            known = new Parameter(name, text, known?.Default, IsSet: true);
        }

        if (known is not null && read.TryAdd(name, known))
        {
            recalled.Add(name);
        }
    }

    /// <summary>For a script that has ended: by now every computed name is known.</summary>
    public void RefuseDoubtful()
    {
        if (Doubtful.FirstOrDefault() is { } name)
        {
            Refused = true;
            throw Unknown(name, read.Keys);
        }
    }

    private static InputException Unknown(string name, IEnumerable<string> known)
    {
        var remedy = known.Any()
            ? $"Use one of: {string.Join(", ", known.Distinct())}."
            : $"It has none at all; declare one with Param(\"{name}\", default).";
        return new InputException($"--set {name} is refused: the script has no parameter of that name. {remedy}");
    }

    private T Parse<T>(string name, string text)
    {
        try
        {
            return (T)ParameterText.Parse(name, text, typeof(T))!;
        }
        catch (InputException)
        {
            Refused = true;
            throw;
        }
    }
}
