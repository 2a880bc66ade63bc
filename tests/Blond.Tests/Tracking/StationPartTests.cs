namespace Blond.Tests;

/// <summary>A part that a station knows nothing of gets the whole contract.</summary>
public class StationPartTests
{
    private static readonly Ring Ring = Presets.LhcInjection with { Stations = [new Station { Effects = [new Counter(), new Counter()] }] };

    [Fact]
    public void Each_turn_commits_once_whatever_looks_and_a_checkpoint_keeps_each_part()
    {
        static Simulation Make() => new(Ring, Samples.Given([1.ns], [0], intensity: 1));
        var simulation = Make();
        var voltages = simulation.Record(Probe.InducedVoltage);

        simulation.Run(4);

        // Two parts give 0, 1, 2 and 3 V each.
        Assert.Equal(2 * (0 + 1 + 2 + 3), simulation.Beam.DeltaE[0], 1e-9);
        Assert.Equal([0, 2, 4, 6, 8], voltages["voltage"].Distinct());
        StateTests.AssertGoesOn(Make, before: 3, after: 2);
    }

    [Fact]
    public void Two_parts_of_one_name_are_refused_when_they_are_saved()
    {
        var archive = new StateArchive(new MemoryStream());
        archive.Part("twice", state => state.Kept(1L));

        Assert.Throws<InvalidOperationException>(() => archive.Part("twice", state => state.Kept(2L)));
    }

    /// <summary>Gives as many volts as turns have passed.</summary>
    private sealed record Counter : IPartMaker
    {
        public IStationPart MakePart(PartSite site) => new Part(site.Name);

        private sealed class Part(string name) : IStationPart
        {
            private double? turns;

            public void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields) =>
                Spans.Scale(fields.Induced, 1, turns!.Value, fields.Induced);

            public void Commit(in Passage passage, ReadOnlySpan<double> charge, BinFields fields) => turns++;

            public void StartSteady(in Passage passage, ReadOnlySpan<double> charge) => turns ??= 0;

            public void Keep(StateArchive archive) => archive.Part(name, state => turns = state.Kept(turns));
        }
    }
}
