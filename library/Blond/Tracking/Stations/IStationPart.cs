namespace Blond;

/// <summary>One effect that the beam has on itself at a station, worked out on bins: wakes, cavities, feedbacks.</summary>
/// <remarks>
/// A station asks its parts in order. Tracking calls <see cref="Pass"/> once a turn.
/// Probes and checks call only <see cref="Evaluate"/>, at any time and any number of times.
/// The charges are in C, one for each bin of the passage's grid.
/// </remarks>
internal interface IStationPart
{
    /// <summary>Adds what this part would do to the beam in a passage.</summary>
    /// <remarks>It changes nothing that a later turn depends on.</remarks>
    void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields);

    /// <summary>Takes the passage that was evaluated last into the part's history.</summary>
    /// <remarks>Nothing else changes that history in a turn.</remarks>
    void Commit(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
    }

    /// <summary>The beam passes. A part implements this itself only if the two steps cost less together.</summary>
    void Pass(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        Evaluate(passage, charge, fields);
        Commit(passage, charge, fields);
    }

    /// <summary>Lets a part that has no history yet start as if this beam had always passed.</summary>
    /// <remarks>
    /// It is called when the simulation is made, and after each restoring. A part that has its history keeps it.
    /// </remarks>
    void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
    }

    /// <summary>Saves the history to a checkpoint, or restores it from one.</summary>
    void Keep(StateArchive archive)
    {
    }
}

/// <summary>A description in <see cref="Station.Effects"/>. Each simulation gets a part of its own from it.</summary>
internal interface IPartMaker : IStationEffect
{
    IStationPart MakePart(PartSite site);
}

/// <summary>Where a part stands, and what it may read.</summary>
/// <param name="Station">The number of its station.</param>
/// <param name="Cycle">The ring's programs at the present turn.</param>
/// <param name="Grid">The station's bins.</param>
/// <param name="Warnings">Those of the simulation.</param>
internal sealed record PartSite(int Station, Cycle Cycle, FollowingGrid Grid, WarningLog Warnings)
{
    /// <summary>For an entry of <see cref="Station.Effects"/>: a name that no other has, under which to keep its history.</summary>
    public string Name { get; init; } = "";
}
