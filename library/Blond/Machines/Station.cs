namespace Blond;

/// <summary>
/// A place that kicks the beam, and the arc that follows it. <c>new Station()</c> is empty: it only divides the ring.
/// </summary>
public sealed record Station
{
    /// <summary>The RF systems, whose kicks add. Give several for a double RF system, or for bunch splitting and merging.</summary>
    public IReadOnlyList<RfSystem> Rf { get; init => field = new ValueList<RfSystem>(value); } = ValueList<RfSystem>.Empty;

    /// <summary>The impedances that act here, once a turn and at full strength.</summary>
    public IReadOnlyList<IImpedance> Impedances
    {
        get;
        init => field = new ValueList<IImpedance>(value);
    } = ValueList<IImpedance>.Empty;

    /// <summary>The bunch-by-bunch feedbacks, such as a <see cref="Damper"/>, whose voltages add.</summary>
    public IReadOnlyList<BunchFeedback> Feedbacks
    {
        get;
        init => field = new ValueList<BunchFeedback>(value);
    } = ValueList<BunchFeedback>.Empty;

    /// <summary>Your own actions on the particles, applied in this order after the kick.</summary>
    public IReadOnlyList<IElement> Elements { get; init => field = new ValueList<IElement>(value); } = ValueList<IElement>.Empty;

    /// <summary>Where it stands, as a fraction of the turn from 0 to below 1. By default station k of K stands at k/K.</summary>
    public double? Position { get; init; }

    /// <summary>What is added to the design energy in the arc after this station, in eV, as for tapered magnets.</summary>
    public Curve ArcEnergyOffset { get; init; }

    /// <summary>Further effects on bins, which act after the feedbacks.</summary>
    internal IReadOnlyList<IStationEffect> Effects { get; init => field = new ValueList<IStationEffect>(value); } =
        ValueList<IStationEffect>.Empty;

    internal bool HasController => Rf.Any(system => system.Controller is not null);

    /// <summary>Whether the beam acts on itself here, so that the station needs a profile.</summary>
    internal bool IsCollective => Impedances.Count > 0 || HasController || Feedbacks.Count > 0 || Effects.Count > 0;

    /// <inheritdoc/>
    public override string ToString() =>
        Describe(Position is { } position ? $"Station at {Format.Plain(position)} of the turn" : "Station");

    internal string Describe(string heading)
    {
        const int systemsShown = 16;
        const int impedancesShown = 8;

        List<string> lines = [.. Rf.Take(systemsShown).Select(system => system.ToString())];
        if (Rf.Count > systemsShown)
        {
            lines.Add($"and {Format.Count(Rf.Count - systemsShown, "more RF system")}");
        }

        lines.AddRange(Impedances.Take(impedancesShown).Select(source => source?.ToString() ?? "null"));
        if (Impedances.Count > impedancesShown)
        {
            lines.Add($"and {Format.Count(Impedances.Count - impedancesShown, "more impedance")}");
        }

        lines.AddRange(Feedbacks.Select(feedback => feedback?.ToString() ?? "null"));
        lines.AddRange(Elements.Select(element => $"Element: {element}"));
        if (ArcEnergyOffset != default)
        {
            lines.Add($"Arc energy offset: {ArcEnergyOffset.Describe("eV")}");
        }

        return Format.Tree(heading, lines.DefaultIfEmpty("empty"));
    }

    internal void Validate()
    {
        foreach (var system in Rf)
        {
            Require.Given(system, "An RF system of a station").Validate();
        }

        foreach (var element in Elements)
        {
            Require.Given(element, "An element of a station");
        }

        foreach (var feedback in Feedbacks)
        {
            Require.Given(feedback, "A feedback of a station");
            (feedback as IValidated)?.Validate();
        }

        foreach (var source in Impedances)
        {
            Require.Given(source, "An impedance of a station");
            (source as IValidated)?.Validate();
        }
    }
}
