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
            if (!Values.TryAdd(knob.Name, knob.Initial) && Values[knob.Name] != knob.Initial)
            {
                throw new InputException($"Two knobs are named \"{knob.Name}\", but one starts at {Format.Plain(Values[knob.Name])} and one at {Format.Plain(knob.Initial)}. " +
                    "Use the same curve in both places, or rename one.");
            }
        }

        initial = new(Values);
    }

    public Dictionary<string, double> Values { get; } = [];

    public double this[string name] => Values.TryGetValue(Require.Given(name, "The name of a knob"), out var value) ? value : throw new InputException($"The ring has no knob \"{name}\". " +
        (Values.Count == 0 ? "Make one with Curve.Knob(name, initial), and give it to the ring, or to a loop or an element as a field." : $"Use one of: {string.Join(", ", Values.Keys)}."));

    /// <summary>Refuses an unknown name, or a value that is no number.</summary>
    public void Check(string name, double value)
    {
        _ = this[name];
        if (readOnce.TryGetValue(name, out var source))
        {
            throw new InputException($"The knob \"{name}\" cannot be turned, since the source {source.GetType().Name} holds it, and is read only at the start. " +
                "Use source.Scaled(knob), or an IImpedance with Impedance(frequency, ring).");
        }

        if (!double.IsFinite(value))
        {
            Require.Finite(value, $"The value for knob \"{name}\"");
        }
    }

    /// <summary>Only knobs that have been turned are kept, so that another ring can give the others new values.</summary>
    public void Keep(StateStream state)
    {
        var turned = state.KeptList([.. Values.Where(knob => knob.Value != initial[knob.Key])], (KeyValuePair<string, double> knob) => new(state.Kept(knob.Key ?? ""), state.Kept(knob.Value))).ToDictionary();
        foreach (var (name, value) in initial)
        {
            Values[name] = turned.GetValueOrDefault(name, value);
        }
    }
}
