namespace Blond;

/// <summary>The present values of a ring's knobs.</summary>
internal sealed class Knobs
{
    private readonly Dictionary<string, double> initial;

    /// <summary>For each knob that cannot be turned, the source of the user's that holds it and is read only once.</summary>
    private readonly Dictionary<string, object> readOnce = [];

    /// <param name="parts">The parts of the curves that the library reads.</param>
    /// <param name="held">The knobs in the user's own objects.</param>
    public Knobs(IEnumerable<CurveNode> parts, IReadOnlyList<(KnobNode Knob, object Holder)> held)
    {
        foreach (var (knob, holder) in held)
        {
            if (holder is IImpedance source && (source is IWake || !SpectralTapSource.FollowsRing(source)))
            {
                readOnce[knob.Name] = source;
            }
        }

        foreach (var knob in parts.OfType<KnobNode>().Concat(held.Select(entry => entry.Knob)))
        {
            var isNew = Values.TryAdd(knob.Name, knob.Initial);
            if (!isNew && Values[knob.Name] != knob.Initial)
            {
                throw new InputException($"Two knobs are named \"{knob.Name}\", " +
                    $"but one starts at {Format.Plain(Values[knob.Name])} and one at {Format.Plain(knob.Initial)}. " +
                    "Use the same curve in both places, or rename one.");
            }
        }

        initial = new Dictionary<string, double>(Values);
    }

    public Dictionary<string, double> Values { get; } = [];

    public double this[string name] =>
        Values.TryGetValue(Require.Given(name, "The name of a knob"), out var value) ? value : throw Unknown(name);

    /// <summary>Refuses an unknown name, a knob that cannot be turned, or a value that is no number.</summary>
    public void Check(string name, double value)
    {
        if (!Values.ContainsKey(Require.Given(name, "The name of a knob")))
        {
            throw Unknown(name);
        }

        if (readOnce.TryGetValue(name, out var source))
        {
            throw new InputException($"The knob \"{name}\" cannot be turned, " +
                $"since the source {source.GetType().Name} holds it, and is read only at the start. " +
                "Use source.Scaled(knob), or an IImpedance with Impedance(frequency, ring).");
        }

        // An action may call this at every turn, so the text is made only for a value that is refused.
        if (!double.IsFinite(value))
        {
            Require.Finite(value, $"The value for knob \"{name}\"");
        }
    }

    /// <summary>Only knobs that have been turned are kept, so that another ring can give the others new values.</summary>
    public void Keep(StateStream state)
    {
        (string Name, double Value)[] turned =
            [.. Values.Where(knob => knob.Value != initial[knob.Key]).Select(knob => (knob.Key, knob.Value))];
        var kept = state.KeptList(turned, knob => (state.Kept(knob.Name ?? ""), state.Kept(knob.Value))).ToDictionary();
        foreach (var (name, initialValue) in initial)
        {
            Values[name] = kept.GetValueOrDefault(name, initialValue);
        }
    }

    private InputException Unknown(string name)
    {
        var remedy = Values.Count == 0
            ? "Make one with Curve.Knob(name, initial), and give it to the ring, or to a loop or an element as a field."
            : $"Use one of: {string.Join(", ", Values.Keys)}.";
        return new InputException($"The ring has no knob \"{name}\". {remedy}");
    }
}
