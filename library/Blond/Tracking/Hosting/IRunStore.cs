namespace Blond;

/// <summary>Where the simulations of one script, or of one point of a scan, keep their checkpoints and long recordings.</summary>
/// <remarks>A host supplies it, since this library touches no files.</remarks>
internal interface IRunStore
{
    /// <summary>The folder of the next simulation. It need not exist until it is written to.</summary>
    /// <remarks>Simulations are known by the order in which the script makes them.</remarks>
    ISimulationFolder Next();
}

/// <summary>The files of one simulation. Checkpoints, recordings and their parts are known by numbers.</summary>
internal interface ISimulationFolder
{
    /// <summary>Such as "Simulation 2", for messages.</summary>
    string Title { get; }

    /// <summary>The present run.</summary>
    Origin Origin { get; }

    /// <summary>Whether the user vouches for checkpoints whose fingerprint differs.</summary>
    bool Reuses { get; }

    /// <summary>For checkpoints of format 1: how the script and its inputs differ from those that were stored with them.</summary>
    IReadOnlyList<string> SourceDifferences();

    /// <summary>The checkpoints that an earlier run has left, the latest first; none unless this run is resuming.</summary>
    IReadOnlyList<int> Checkpoints();

    /// <summary>A stream that can seek, and the name of the file for messages.</summary>
    (Stream Stream, string Name) OpenCheckpoint(int number);

    /// <summary>Stores a checkpoint whole or not at all, and then removes all others but those to <paramref name="keep"/>.</summary>
    void WriteCheckpoint(int number, Action<Stream> write, IReadOnlyCollection<int> keep);

    /// <summary>Stores rows of a recording, removes any later parts that an earlier run has left, and returns the checksum.</summary>
    string WriteRows(int recording, int part, Table rows);

    /// <summary>Whether a part is there, and has this checksum.</summary>
    bool HasRows(int recording, int part, string checksum);

    Column ReadRows(int recording, int part, string column);

    /// <summary>The file of a part.</summary>
    string RowsPath(int recording, int part);

    /// <summary>The error for a script that is not the one that wrote the checkpoint.</summary>
    /// <param name="difference">Whole sentences.</param>
    /// <param name="canBeVouchedFor">Whether <c>--reuse</c> would let it pass.</param>
    InputException Refusal(string difference, bool canBeVouchedFor);

    /// <summary>Tells that a checkpoint is used only because of <see cref="Reuses"/>.</summary>
    void Vouch(string message);

    /// <summary>Tells the user something that is no warning.</summary>
    void Note(string text);

    /// <summary>Adds a warning to the study, and not to the simulation.</summary>
    /// <remarks>The simulation's own warnings are results, which must not depend on checkpoints.</remarks>
    void Warn(Warning warning);
}
