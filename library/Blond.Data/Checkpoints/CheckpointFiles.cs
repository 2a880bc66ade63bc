namespace Blond;

/// <summary>Gives <c>simulation.SaveCheckpoint(path)</c> and <c>simulation.LoadCheckpoint(path)</c>.</summary>
public static class CheckpointFiles
{
    extension(Simulation simulation)
    {
        /// <summary>
        /// Writes the beam and everything that it remembers to a file to restart from, or replaces that file. Recorded
        /// tables are not part of it.
        /// </summary>
        /// <param name="path">Relative to the script.</param>
        public void SaveCheckpoint(string path)
        {
            var (full, ranks) = (InputFile.Resolve(path), Require.Given(simulation, "The simulation").View.Beam.Ranks);
            if (Directory.Exists(full))
            {
                throw new InputException($"{full} is a folder, but a checkpoint is one file. Name a file in it.");
            }

            if (ranks?.Rank > 0)
            {
                simulation.Save(Stream.Null);
            }
            else
            {
                AtomicFile.Write(RunContext.Current.Diverted?.PlaceFor(full) ?? full, simulation.Save);
            }

            // No rank may go on to load it before it is there.
            ranks?.Max([0]);
        }

        /// <summary>Takes the turn, the time, the particles and the memories from a checkpoint. The ring may be another one: what it cannot take over starts from the beam as it is.</summary>
        /// <param name="path">Relative to the script.</param>
        /// <exception cref="InputException">The file is damaged, its bunches have other numbers of macroparticles, or its ring had another energy at that time.</exception>
        public void LoadCheckpoint(string path)
        {
            var full = InputFile.Locate(path);
            Require.Given(simulation, "The simulation").Load(() =>
            {
                try
                {
                    return new(InputFile.Open(full), full);
                }
                catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
                {
                    throw new InputException($"{full} cannot be loaded, since {error.Message.TrimEnd('.')}. Copy or save it again.", error);
                }
            });
        }
    }
}
