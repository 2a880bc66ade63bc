namespace Blond;

/// <summary>Gives <c>beams.SaveCheckpoint(path)</c> and <c>beams.LoadCheckpoint(path)</c>.</summary>
public static class TwoBeamCheckpoints
{
    extension(TwoBeams beams)
    {
        /// <summary>Writes both beams and everything that they remember to one file. Either beam's own method does the same.</summary>
        /// <param name="path">Relative to the script.</param>
        public void SaveCheckpoint(string path) => Require.Given(beams, "The two beams").First.SaveCheckpoint(path);

        /// <summary>Takes both beams from a checkpoint of two beams. Either beam's own method does the same.</summary>
        /// <param name="path">Relative to the script.</param>
        public void LoadCheckpoint(string path) => Require.Given(beams, "The two beams").First.LoadCheckpoint(path);
    }
}
