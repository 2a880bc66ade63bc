namespace Blond;

/// <summary>The equations as written: the library's sine, the exact drift, and a deposit in floating point. Every fast path is tested against it.</summary>
internal sealed class ScalarEngine : IEngine
{
    private readonly List<(double[] DeltaT, double[] DeltaE)> beam = [];
    private readonly List<long> firstIds = [0];
    private double[] weights = [];

    public string Name => "scalar";

    public int Threads => 1;

    public LossCounts Losses { get; } = new();

    public void RequireRoom(double macroparticles) => MemoryRoom.OfHost(2 * sizeof(double)).Require(macroparticles);

    public void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights)
    {
        this.weights = [.. weights];
        foreach (var bunch in bunches)
        {
            beam.Add((new double[bunch.Count], new double[bunch.Count]));
            firstIds.Add(firstIds[^1] + bunch.Count);
            bunch.Open()(0, beam[^1].DeltaT, beam[^1].DeltaE);
        }

        Losses.AddBunches(bunches.Count);
    }

    public void Run(ReadOnlySpan<Pass> passes)
    {
        foreach (var pass in passes)
        {
            for (var bunch = 0; bunch < beam.Count; bunch++)
            {
                var deltaT = beam[bunch].DeltaT;
                for (var i = 0; i < deltaT.Length; i++)
                {
                    if (!double.IsNaN(deltaT[i]))
                    {
                        Step(pass, Particles(bunch, i, 1));
                    }
                }
            }

            if (pass.Deposit is { } profile)
            {
                Deposit(profile);
            }
        }
    }

    public void Deposit(BeamProfile profile)
    {
        Array.Clear(profile.Weights);
        Array.Clear(profile.Strays);
        foreach (var ((deltaT, _), weight) in beam.Zip(weights))
        {
            foreach (var time in deltaT)
            {
                if (profile.Halo is { } halo && !profile.Grid.Holds(time))
                {
                    halo.Deposit(profile.Strays, time, weight);
                }
                else
                {
                    profile.Grid.Deposit(profile.Weights, time, weight);
                }
            }
        }
    }

    public void Measure(Span<Moments> bunches, TurnWindows? windows = null)
    {
        for (var bunch = 0; bunch < beam.Count; bunch++)
        {
            var (deltaT, deltaE) = beam[bunch];
            bunches[bunch] = default;
            for (var i = 0; i < deltaT.Length; i++)
            {
                var time = windows is var (period, middles) ? middles[bunch] + Math.IEEERemainder(deltaT[i] - middles[bunch], period) : deltaT[i];
                bunches[bunch] = double.IsFinite(time) ? bunches[bunch].Plus(Moments.Of(time, deltaE[i])) : bunches[bunch];
            }
        }
    }

    public void Visit(IParticleVisitor visitor)
    {
        for (var bunch = 0; bunch < beam.Count; bunch++)
        {
            visitor.Visit(Particles(bunch, 0, beam[bunch].DeltaT.Length));
        }
    }

    public void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        beam[bunch].DeltaT.AsSpan((int)first, deltaT.Length).CopyTo(deltaT);
        beam[bunch].DeltaE.AsSpan((int)first, deltaE.Length).CopyTo(deltaE);
    }

    public void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        deltaT.CopyTo(beam[bunch].DeltaT.AsSpan((int)first));
        deltaE.CopyTo(beam[bunch].DeltaE.AsSpan((int)first));
    }

    public void AddEnergy(int bunch, ReadOnlySpan<double> kicks)
    {
        for (var i = 0; i < kicks.Length; i++)
        {
            beam[bunch].DeltaE[i] += kicks[i];
        }
    }

    private ParticleRange Particles(int bunch, int first, int count) => new(beam[bunch].DeltaT.AsSpan(first, count), beam[bunch].DeltaE.AsSpan(first, count), bunch, first, firstIds[bunch] + first);

    private void Step(Pass pass, ParticleRange one)
    {
        ref double deltaT = ref one.DeltaT[0], deltaE = ref one.DeltaE[0];
        if (deltaT >= pass.Period)
        {
            (deltaT, deltaE) = (deltaT - pass.Period.Value, deltaE - pass.EnergyStep);
        }
        else
        {
            Move(pass, one, again: false);
            if (pass.Period is { } period && deltaT < 0)
            {
                (deltaT, deltaE) = (deltaT + period, deltaE + pass.EnergyStep);
                Move(pass, one, again: true);
            }
        }

        pass.Cuts?.Apply(Losses, one.Bunch, ref deltaT, ref deltaE);
    }

    private void Move(Pass pass, ParticleRange one, bool again)
    {
        ref double deltaT = ref one.DeltaT[0], deltaE = ref one.DeltaE[0];
        deltaE += RfTerm.Kick(pass.Rf, deltaT) - pass.EnergyStep + (pass.Table?.InducedAt(deltaT) ?? 0);
        pass.Elements?.Apply(pass, again, one);
        if (pass.RadiationOf(one.Bunch) is var (loss, damping, excitation))
        {
            if (pass.Scattering is { } table)
            {
                var (line, value) = (table.Lines[one.Bunch], table.At(one.Bunch, deltaT));
                deltaE += line.Cools ? value * (deltaE - line.MeanEnergy) : 0;
                excitation = line.Cools ? excitation : value;
            }

            deltaE = damping * (deltaE - loss) + excitation * new KeyedRandom(pass.Seed, RandomPurpose.Excitation, one.Bunch).GroupedNormal(one.FirstInBunch, pass.Passage(again));
        }

        var drift = pass.Drift.At(deltaE);
        deltaT += drift;
        if (double.IsNaN(drift) && double.IsFinite(deltaE))
        {
            Losses.Lose(one.Bunch, LossCause.Energy, ref deltaT, ref deltaE);
        }
    }
}
