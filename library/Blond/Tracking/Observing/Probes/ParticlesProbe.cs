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
        Column<long> ids = Column.WholeNumbers("id"), bunches = Column.WholeNumbers("bunch");
        Column<double> times = Column.Numbers("dt", "s"), energies = Column.Numbers("dE", "eV");

        // The step is fixed now, so that the same particles are followed after an injection too.
        var (beam, step) = (view.Beam, Math.Max(1, (double)view.Beam.Count / (count ?? long.MaxValue)));
        if (chosen?.Any(id => id < 0 || id >= beam.Count) == true)
        {
            throw new InputException(Invariant($"There is no particle {chosen.First(id => id < 0 || id >= beam.Count)}: the beam has the ids 0 to {beam.Count - 1}. Choose among those."));
        }

        long Id(long index) => chosen is null ? (long)(index * step + 1e-6) : index < chosen.Length ? chosen[index] : long.MaxValue;
        double[] readTimes = new double[BlockMap.Block], readEnergies = new double[BlockMap.Block];
        void Append()
        {
            var (bunch, first, ranks, readFrom, readTo) = (0, 0L, beam.Ranks, 0L, 0L);
            List<(double Time, double Energy)> held = [];
            for (long taken = 0, id; (id = Id(taken)) < beam.Count; taken++)
            {
                while (id >= first + beam.Bunches[bunch].Macroparticles)
                {
                    first += beam.Bunches[bunch++].Macroparticles;
                }

                if (beam.IsHeldHere(bunch, id - first))
                {
                    if (id >= readTo)
                    {
                        // Each read is a trip to a device, so it takes the rest of the block if more of that is wanted.
                        var end = first + Math.Min(((id - first) / BlockMap.Block + 1) * BlockMap.Block, beam.Bunches[bunch].Macroparticles);
                        (readFrom, readTo) = (id, Id(taken + 1) < end ? end : id + 1);
                        beam.ReadHeld(bunch, id - first, readTimes.AsSpan(0, (int)(readTo - id)), readEnergies.AsSpan(0, (int)(readTo - id)));
                    }

                    held.Add((readTimes[id - readFrom], readEnergies[id - readFrom]));
                }

                ids.Add(id);
                bunches.Add(bunch);
            }

            foreach (var particle in ranks?.Gather([.. held]) ?? held.AsEnumerable())
            {
                times.Add(particle.Time);
                energies.Add(particle.Energy);
            }
        }

        return ([ids, bunches, times, energies], Append);
    }
}
