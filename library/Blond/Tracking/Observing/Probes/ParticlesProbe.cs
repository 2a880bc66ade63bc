namespace Blond;

internal sealed class ParticlesProbe : Probe
{
    private const string Text = "Coordinates of macroparticles; lost ones read NaN.";

    private readonly long? count;
    private readonly long[]? chosen;

    public ParticlesProbe(long? count) : base(Text)
    {
        Require.Positive(count ?? 1, "The number of particles to probe");
        this.count = count;
    }

    public ParticlesProbe(IEnumerable<long> ids) : base(Text) => chosen = [.. ids.Distinct().Order()];

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        if (chosen is not null)
        {
            beam.RequireParticles("Probe.Trajectories");
        }

        RequireChosenIn(beam);

        var ids = Column.WholeNumbers("id");
        var bunches = Column.WholeNumbers("bunch");
        var times = Column.Numbers("dt", "s");
        var energies = Column.Numbers("dE", "eV");

        // The step between ids is fixed now, so that the same particles are followed after an injection too.
        var step = Math.Max(1, (double)beam.Count / (count ?? long.MaxValue));
        var bufferedTimes = new double[BlockMap.Block];
        var bufferedEnergies = new double[BlockMap.Block];
        void Append()
        {
            var bunch = 0;
            var firstIdOfBunch = 0L;

            // The buffers hold the ids from bufferStart to below bufferEnd.
            var (bufferStart, bufferEnd) = (0L, 0L);
            List<(double Time, double Energy)> heldHere = [];
            for (var row = 0L; ; row++)
            {
                var id = IdOfRow(row, step);
                if (id >= beam.Count)
                {
                    break;
                }

                while (id >= firstIdOfBunch + beam.Bunches[bunch].Macroparticles)
                {
                    firstIdOfBunch += beam.Bunches[bunch].Macroparticles;
                    bunch++;
                }

                ids.Add(id);
                bunches.Add(bunch);
                var indexInBunch = id - firstIdOfBunch;
                if (!beam.IsHeldHere(bunch, indexInBunch))
                {
                    continue;
                }

                if (id >= bufferEnd)
                {
                    // Each read may be a trip to a device. So if the next row is in the same block, the rest of the block is read.
                    var nextBlock = (indexInBunch / BlockMap.Block + 1) * BlockMap.Block;
                    var blockEnd = firstIdOfBunch + Math.Min(nextBlock, beam.Bunches[bunch].Macroparticles);
                    bufferStart = id;
                    bufferEnd = IdOfRow(row + 1, step) < blockEnd ? blockEnd : id + 1;
                    var length = (int)(bufferEnd - bufferStart);
                    beam.ReadHeld(bunch, indexInBunch, bufferedTimes.AsSpan(0, length), bufferedEnergies.AsSpan(0, length));
                }

                heldHere.Add((bufferedTimes[id - bufferStart], bufferedEnergies[id - bufferStart]));
            }

            var ofAllRanks = beam.Ranks?.Gather([.. heldHere]) ?? heldHere.AsEnumerable();
            foreach (var particle in ofAllRanks)
            {
                times.Add(particle.Time);
                energies.Add(particle.Energy);
            }
        }

        return ([ids, bunches, times, energies], Append);
    }

    /// <summary>The id of the particle in a row. After the last row it lies beyond the beam.</summary>
    private long IdOfRow(long row, double step)
    {
        if (chosen is null)
        {
            return (long)(row * step + 1e-6);
        }

        return row < chosen.Length ? chosen[row] : long.MaxValue;
    }

    private void RequireChosenIn(Beam beam)
    {
        foreach (var id in chosen ?? [])
        {
            if (id < 0 || id >= beam.Count)
            {
                throw new InputException(
                    Invariant($"There is no particle {id}: the beam has the ids 0 to {beam.Count - 1}. Choose among those."));
            }
        }
    }
}
