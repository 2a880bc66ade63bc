namespace Blond;

/// <summary>Frames the particles and their buckets, and bins them.</summary>
internal sealed class PhaseSpaceView
{
    private const int MostBuckets = 32, MostOutlined = 128, MostSampled = 100_000;

    private readonly IBeamView view;
    private readonly Separatrices separatrices;
    private readonly double? from, to, turn;

    public PhaseSpaceView(Simulation simulation, int? bunch, double? from, double? to)
    {
        Axis.RequireRange(from ?? double.MinValue, to ?? double.MaxValue, "s");
        (view, this.from, this.to, turn) = (simulation.View, from, to, simulation.Options.Periodic ? simulation.State.RevolutionPeriod : null);
        view.Beam.RequireBunch(bunch ?? 0);
        separatrices = new(view);
        var moments = view.Moments().ToArray();
        var alive = Enumerable.Range(0, moments.Length).Where(index => moments[index].Count > 0).ToArray();
        var centres = Array.ConvertAll(alive, index => moments[index].MeanT);
        var isLongTrain = alive.Length > 0 && centres.Max() - centres.Min() > MostBuckets * Period;
        var hasWindow = from is not null || to is not null;
        Bunch = bunch ?? (isLongTrain && !hasWindow ? alive[0] : null);
    }

    /// <summary>The bunch that is drawn; null for all.</summary>
    public int? Bunch { get; }

    private double Period => separatrices.Scale.Period;

    public Figure Draw(string title)
    {
        var cut = from ?? to - turn ?? Cut();
        double Placed(double time) => turn is { } period ? time - period * Math.Floor((time - cut) / period) : time;
        var (sample, stride) = Sample(Placed);
        if (sample.Length == 0)
        {
            return new(title, new("Δt", "s"), new("ΔE", "eV"), []);
        }

        // A bunch that fills its bucket spills a little into the next, which is no reason to widen the frame for that one too.
        double[] times = [.. sample.Select(particle => particle.DeltaT).Order()];
        int Held(Lobe lobe) => lobe.Held(times);
        var bulk = PhaseSpaceFrame.Bulk(times);
        var near = Lobes((from ?? bulk.From) - 1e-9 * Period, (to ?? bulk.To) + 1e-9 * Period);
        var least = Math.Max(1, near.Select(Held).DefaultIfEmpty().Max() / 100.0);
        var filled = near.FindAll(lobe => Held(lobe) >= least);
        double[] energies = [.. sample.Select(particle => particle.DeltaE)];
        var (across, up) = PhaseSpaceFrame.Around(times, energies, filled, from, to, 1e-3 * Period, 1e-6 * view.Cycle.State.Energy);
        var (time, energy) = (across.Range!.Value, up.Range!.Value);
        if (turn is { } length)
        {
            across = across with { Range = time = (Math.Max(time.Low, cut), Math.Min(time.High, cut + length)) };
        }

        var lobes = Lobes(time.Low, time.High).FindAll(lobe => (Held(lobe) >= least || (lobe.Middle > time.Low && lobe.Middle < time.High))
            && lobe.Times.Zip(lobe.Energies).Any(point => point.First >= time.Low && point.First <= time.High && point.Second >= energy.Low && point.Second <= energy.High));

        // An empty bucket can be a little taller than one that the beam has loaded.
        var heights = lobes.SelectMany(lobe => lobe.Energies).Where(double.IsFinite).DefaultIfEmpty(energy.Low);
        var margin = 0.04 * (energy.High - energy.Low);
        if (lobes.Count > 0 && heights.Min() > energy.Low - 3 * margin && heights.Max() < energy.High + 3 * margin)
        {
            up = up with { Range = energy = (Math.Min(energy.Low, heights.Min() - margin), Math.Max(energy.High, heights.Max() + margin)) };
        }

        int[] groups = [.. lobes.Select(lobe => lobe.Group).Distinct()];
        var map = Map(time, energy, sample.Length * (double)stride, Placed);
        return new(title, across, up, [map, .. groups.Select(group => PhaseSpaceFrame.Outline(lobes, group, groups is not [0]))], colour: new("density", "1/(eV s)"));
    }

    private List<Lobe> Lobes(double early, double late) => late - early > MostOutlined * Period ? [] : [.. separatrices.Between(early, late, late - early > 8 * Period ? 48 : 200)];

    // A periodic turn is shown from 0, unless that cuts a bunch in two.
    private double Cut()
    {
        if (turn is not { } period || Sample(time => time).Particles is not { Length: > 0 } sample)
        {
            return 0;
        }

        double Length(double cut) => PhaseSpaceFrame.Bulk(sample.Select(particle => particle.DeltaT - period * Math.Floor((particle.DeltaT - cut) / period))) is var (early, late) ? late - early : 0;
        var start = separatrices.Scale.Start - period * Math.Ceiling(separatrices.Scale.Start / period);
        return Length(0) > 0.99 * period && Length(start) < Length(0) - 0.25 * Period ? start : 0;
    }

    private ((double DeltaT, double DeltaE)[] Particles, long Stride) Sample(Func<double, double> placed)
    {
        var beam = view.Beam;
        int[] bunches = Bunch is { } only ? [only] : [.. Enumerable.Range(0, beam.Bunches.Count)];
        var hasParticles = beam.Meshes is null;
        var stride = hasParticles ? bunches.Sum(bunch => beam.Bunches[bunch].Macroparticles - beam.Losses[bunch]) / MostSampled + 1 : 1;
        var shown = bunches.SelectMany(bunch => hasParticles ? Portions.Held(beam, bunch) : beam.FirstParticlesOf(bunch, MostSampled / bunches.Length + 1))
            .Select(particle => particle with { DeltaT = placed(particle.DeltaT) })
            .Where(particle => double.IsFinite(particle.DeltaT) && !(particle.DeltaT < from || particle.DeltaT > to));

        // Each rank counts on from those before it.
        var ranks = beam.Ranks;
        var seen = ranks?.Gather([shown.LongCount()]).Take(ranks.Rank).Sum() ?? 0;
        (double DeltaT, double DeltaE)[] sample = [.. shown.Where(_ => seen++ % stride == 0)];
        return (ranks?.Gather(sample) ?? sample, stride);
    }

    private MapSeries Map((double From, double To) time, (double From, double To) energy, double particles, Func<double, double> placed)
    {
        // Cells grow where particles are few, so that the density is not all noise.
        var buckets = Math.Clamp((time.To - time.From) / Period, 1, MostBuckets);
        var rows = (int)Math.Clamp(Math.Sqrt(particles / buckets) / 2.5, 64, 256);
        var columns = (int)Math.Min(rows * buckets, Raster.MostColumns);
        var histogram = PhaseSpaceHistogram.Of(view.Beam, Bunch, time, energy, columns, rows, placed);
        static double[] Centres((double From, double To) range, int count) => [.. Enumerable.Range(0, count).Select(i => double.Lerp(range.From, range.To, (i + 0.5) / count))];
        return new(Centres(time, columns), Centres(energy, rows), [.. histogram.Density.Cast<double>()], IsDensity: true);
    }
}
