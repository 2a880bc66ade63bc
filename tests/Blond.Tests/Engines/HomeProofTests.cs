namespace Blond.Tests;

/// <summary>After a deposit that found every particle on the grid, the next kick does not look for strays.</summary>
public class HomeProofTests
{
    private const int Particles = 700;
    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(30.kOhm, 1.GHz, 1));

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void A_particle_that_is_put_outside_between_two_turns_gets_its_own_kick(int bits)
    {
        double[] Track(int engine)
        {
            var simulation = new Simulation(WithWake, Samples.LhcBunch(Particles), Samples.On(engine) with { Grid = Grid.Uniform(0, 2.5.ns, 128) }).After(2);
            simulation.Beam.Engine.Write(0, 600, [3.1.ns], [0]);
            return simulation.After(1).Beam.DeltaE;
        }

        Close.ToPeak(Track(Samples.Scalar), Track(bits), 1e-8);
    }

    [Theory]
    [MemberData(nameof(Samples.Widths), MemberType = typeof(Samples))]
    public void A_particle_that_creeps_over_either_end_gets_its_own_kick_in_every_turn(int bits)
    {
        // It moves less than a tenth of a bin in a turn, from the fifth bin of an end to some bins beyond it.
        foreach (var (bins, side) in new[] { (128, -1), (128, 1), (131, -1), (131, 1) })
        {
            var ring = WithWake.WithRf(new RfSystem(35640, 100.kV));
            var (times, energies) = (Enumerable.Range(0, Particles).Select(i => (1.25 + 0.2 * Math.Sin(i)).ns).ToArray(), new double[Particles]);
            (times[600], energies[600]) = ((1.25 + side * 0.93).ns, side * 20.MeV);
            Simulation Make(int engine) => new(ring, Samples.Given(times, energies, 1e9), Samples.On(engine) with { Grid = Grid.Uniform(0.25.ns, 2.25.ns, bins) });
            var (scalar, vector, withoutProof) = (Make(Samples.Scalar), Make(bits), Make(bits));
            withoutProof.Every(1, running => running.Beam.Engine.Write(0, 0, [], []));
            Array.ForEach([scalar, vector, withoutProof], simulation => simulation.Run(170));

            Assert.InRange(side * (scalar.Beam.DeltaT[600] - 1.25.ns), 1.02.ns, 1.2.ns);
            Close.ToPeak(scalar.Beam.DeltaE, vector.Beam.DeltaE, 1e-7);
            Samples.SameBeam(withoutProof, vector);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void One_stray_is_noticed_in_a_large_bunch_that_another_follows(int threads)
    {
        // One thread empties its sums after 2¹⁹ particles and again for the next bunch. Of three threads, only one meets the stray.
        const int many = 600_000, stray = 600;
        var (times, energies) = (Enumerable.Range(0, many).Select(i => (1.25 + 0.2 * Math.Sin(i)).ns).ToArray(), new double[many]);
        var quiet = Samples.Given(times[..Particles], energies[..Particles], 1e9);
        (times[stray], energies[stray]) = (2.15.ns, 400.MeV);
        Simulation Make(int engine, int team) =>
            new(WithWake.WithRf(new RfSystem(35640, 100.kV)), [Samples.Given(times, energies, 1e9), quiet], Samples.On(engine, team) with { Grid = Grid.Uniform(0.25.ns, 2.25.ns, 128) });
        var (scalar, vector) = (Make(Samples.Scalar, 1).After(10), Make(128, threads).After(10));

        Assert.InRange(scalar.Beam.DeltaT[stray], 2.3.ns, 2.5.ns);
        Close.ToPeak(scalar.Beam.DeltaE, vector.Beam.DeltaE, 1e-8);
    }

    [Fact]
    public void The_proof_holds_for_the_same_bins_and_homes_alone()
    {
        var (proof, grid) = (new HomeProof(), new BinGrid(new([(0, 64), (640, 704)]), 0, 10.ps));
        var profile = new BeamProfile(grid, [Home.Near(grid, 0.3.ns)]);
        var table = new KickTable(profile, systems: 0);
        bool Covers(BinGrid bins)
        {
            table.Fill(bins, charge: 1, new double[128]);
            return proof.Covers(table);
        }

        proof.Remember(profile);
        Assert.True(Covers(grid));
        Assert.False(Covers(grid with { Origin = 1.ps }));
        profile.Homes[0] = Home.Near(grid, 6.7.ns);
        Assert.False(Covers(grid));
    }
}
