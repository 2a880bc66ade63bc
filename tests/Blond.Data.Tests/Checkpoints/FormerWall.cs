namespace Blond.Data.Tests;

/// <summary>Lets an unbroken run do what one does that goes on from a checkpoint of release 1.0.</summary>
internal static class FormerWall
{
    /// <summary>A wall that is solved in the frequency domain before a turn, as 1.0 did, and by the default solver from there on.</summary>
    public static IImpedance[] Until(int turn, ResistiveWall wall)
    {
        var isFormer = Curve.PerTurn(Enumerable.Range(0, 4 * turn).Select(each => each < turn ? 1.0 : 0));
        return [(wall with { Solver = Solver.FrequencyDomain() }).Scaled(isFormer), wall.Scaled(1 - isFormer)];
    }
}
