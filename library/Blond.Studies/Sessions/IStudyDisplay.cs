namespace Blond;

/// <summary>Where a session tells its user what is going on. Calls never overlap.</summary>
internal interface IStudyDisplay
{
    /// <summary>A line for information, such as the grid that was chosen.</summary>
    void Note(string text);

    void Warn(Warning warning);

    /// <summary>A line that belongs to the error with which the study has ended.</summary>
    void AddToError(string text) => Note(text);

    /// <summary>Called at every step of every run, so it must be cheap, and decide for itself when to draw.</summary>
    void Advance(TrackedSimulation simulation, SimulationLog all);

    /// <summary>Called in place of the overload for a simulation while a scan runs, and after each point.</summary>
    void Advance(ScanProgress scan)
    {
    }
}
