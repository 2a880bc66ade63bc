namespace Blond;

/// <summary>What one beam of a simulation is made from.</summary>
/// <param name="Ring">The ring as this beam meets it.</param>
/// <param name="Bunches">Those of turn 0.</param>
/// <param name="Seed">Of its random numbers.</param>
internal sealed record BeamSetup(Ring Ring, ValueList<Bunch> Bunches, long Seed)
{
    /// <summary>For the second of two beams: the first's ring, whose clock it follows.</summary>
    public Ring? TimedBy { get; init; }

    /// <summary>For one of two beams: the steady voltages of the other, in the buckets of some bunches.</summary>
    public Func<Injection, BinnedVoltage[]>? VoltagesOfOther { get; init; }

    public bool IsSecond => TimedBy is not null;

    public bool IsOneOfTwo => VoltagesOfOther is not null;
}

/// <summary>Matches two beams to each other's voltage: each in turn, with the other's steady phasors held.</summary>
internal static class JointMatching
{
    private const int MostRounds = 60;

    /// <summary>The change of one beam's voltage on the other at which the rounds end, as a share of the RF voltage.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>The two beams, each with the voltage that it meets from the other.</summary>
    /// <exception cref="InputException">No steady state was found.</exception>
    public static BeamSetup[] Solve(BeamSetup firstSetup, BeamSetup secondSetup, SimulationOptions options, int threads)
    {
        var first = new SteadyBeam(firstSetup, options, threads);
        var second = new SteadyBeam(secondSetup, options, threads);
        for (var round = 1; ; round++)
        {
            first.Match(second);
            var change = second.Match(first);
            if (change <= Tolerance)
            {
                return [first.SetupAgainst(second), second.SetupAgainst(first)];
            }

            if (round == MostRounds)
            {
                throw new InputException(Invariant($"No stationary state of the two beams was found: after {MostRounds} rounds, ") +
                    $"the voltage of one on the other still changes by {Format.Percent(change)} of the RF voltage. " +
                    "Lower the intensity, or start unmatched, with MatchedTo a ring without impedance.");
            }
        }
    }

    /// <summary>One beam without particles, and what it leaves in the shared modes.</summary>
    private sealed class SteadyBeam
    {
        // The bins on which a beam meets the other's voltage: for each period of the highest mode, and their limits.
        private const int BinsPerModePeriod = 256, FewestBinsPerBucket = 32, MostBinsPerBucket = 2048, MostBins = 1 << 21;

        private readonly BeamSetup setup;
        private readonly SimulationOptions options;
        private readonly int threads;
        private readonly FrozenTurn turn;
        private readonly (int Index, SharedModes Modes, Arrival Arrival)[] stations;

        /// <summary>By the number of the station; empty until the beam has been matched, and if it brings no history.</summary>
        private readonly Dictionary<int, ModeMemory> memories = [];

        public SteadyBeam(BeamSetup setup, SimulationOptions options, int threads)
        {
            this.setup = setup;
            this.options = options;
            this.threads = threads;
            var cycle = new Cycle(setup.Ring, timedBy: setup.TimedBy);
            turn = new FrozenTurn(cycle, options.Drift);
            stations =
            [
                .. from station in setup.Ring.Stations.Index()
                   let modes = new SharedModes(station.Item.Impedances)
                   where modes.Count > 0
                   select (station.Index, modes, new Arrival(cycle, station.Index, setup.IsSecond)),
            ];
        }

        public BeamSetup SetupAgainst(SteadyBeam other) => setup with { VoltagesOfOther = injection => VoltagesOf(other, injection) };

        /// <summary>Matches this beam to the other as it is.</summary>
        /// <returns>By how much its voltage on the other has changed, as a share of the RF voltage.</returns>
        public double Match(SteadyBeam other)
        {
            bool BringsHistory(Bunch? bunch) =>
                bunch is { Distribution: MatchedDistribution, Intensity: > 0 } && (bunch.MatchedTo ?? setup.Ring) == setup.Ring;
            if (stations.Length == 0 || !setup.Bunches.Any(BringsHistory))
            {
                return 0;
            }

            var injection = new Injection(
                turn, setup.Bunches, options.Grid, setup.Seed, firstIndex: 0, threads, options.Periodic,
                circulating: placed => VoltagesOf(other, placed), options.Fineness, sharesModes: true);
            var passage = new Passage(injection.Pattern!.At(turn.State.RevolutionPeriod), turn.State, turn.BeamPeriod);
            var change = 0.0;
            foreach (var (index, modes, arrival) in stations)
            {
                modes.Bind(Array.Find(injection.Stations, station => station.Index == index).Wakes);
                var memory = modes.OfEarlierTurns(passage, arrival.Time);
                var earlier = memories.GetValueOrDefault(index) ?? new ModeMemory(modes.Count) { End = memory.End };
                change += modes.Difference(earlier, memory, turn.State);
                memories[index] = memory;
            }

            return change / turn.Rf.Sum(term => Math.Abs(term.Amplitude / setup.Ring.Species.Charge));
        }

        private BinnedVoltage[] VoltagesOf(SteadyBeam other, Injection injection)
        {
            if (other.memories.Count == 0)
            {
                return [];
            }

            Well[] wells = [.. injection.Bunches.Select(start => start.Bare).OfType<Well>()];
            var passage = new Passage(BinsOver(wells, injection.Scale.Period), turn.State, turn.BeamPeriod, threads);
            var firstCentre = wells.Min(well => well.Center);
            return Array.ConvertAll(stations, station =>
            {
                // The other beam's latest passage before this beam is that of this turn, or of the one before.
                var memory = other.memories[setup.Ring.NumberInReverse(station.Index)];
                var end = memory.EndIn(turn.State) - station.Arrival.Time;
                end -= turn.BeamPeriod * Math.Ceiling((end - firstCentre) / turn.BeamPeriod);
                var voltage = new double[passage.Grid.Layout.Bins];
                station.Modes.AddVoltage(memory, end, passage, voltage);
                return new BinnedVoltage(station.Index, passage.Grid, voltage);
            });
        }

        /// <summary>Bins over some buckets of a period in s, with a margin for the distortion of their ends.</summary>
        private BinGrid BinsOver(Well[] wells, double period)
        {
            var frequency = stations.Max(station => station.Modes.HighestFrequency(lasting: period, turn.State));
            var wanted = Math.Min(BinsPerModePeriod * Math.Max(1, frequency * period), MostBinsPerBucket);
            var width = period / Math.Max(FewestBinsPerBucket, Math.Min(wanted, (double)MostBins / (wells.Length * stations.Length)));
            long BinAt(double time) => (long)Math.Floor(time / width);
            var ranges = wells.Select(well => (BinAt(well.Center + well.Left - period / 4), BinAt(well.Center + well.Right + period / 4)));
            return new BinGrid(new BinLayout(ranges), Origin: 0, width);
        }
    }
}
