using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>One convolution by FFT for all the sources of a station that need one, with the earlier turns that they keep.</summary>
/// <remarks>
/// The memory holds profiles, not voltages. At a constant period their spectra are used again as they are. Otherwise each is
/// deposited on the present bins, always from the stored original, so that the error of one deposit never accumulates.
/// </remarks>
/// <param name="sources">What is convolved. Its owner may replace an entry between two passages.</param>
internal sealed class ConvolutionSolver(TapSource[] sources) : IWakeSolver
{
    /// <summary>The latest first.</summary>
    private readonly List<Profile> history = [];
    private Profile present = new();
    private ConvolutionPlan? plan;

    // The spectrum of the voltage lost in one tile, while it is summed.
    private Complex[] sum = [];
    private double sincePrevious;
    private int turnsKept;

    /// <summary>In a solver from <see cref="Alone"/>, the taps that its own were taken from, and the turns that those kept.</summary>
    private (TapSource Source, int Turns) parent;

    /// <summary>The stored passages, the latest first. Each has its time in s before the latest one.</summary>
    public IEnumerable<(BinGrid Grid, double[] Charge, double Age)> History =>
        history.Select(profile => (profile.Grid, profile.Charge, profile.Age));

    /// <summary>Whether the history holds as many turns as are kept.</summary>
    public bool HasFullHistory => history.Count >= turnsKept;

    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        PrepareSources(passage);
        sincePrevious = passage.SincePrevious;
        var current = plan is not null && StillHolds(plan, passage.Grid) ? plan : Plan(passage.Grid);
        present.Take(passage.Grid, charge);
        Transform(current, present, passage.Grid, turn: 0);
        for (var turn = 1; turn <= history.Count; turn++)
        {
            Transform(current, history[turn - 1], passage.Grid, turn);
        }

        var (lower, upper, share) = current.Spectra(passage);
        var windows = passage.Grid.Layout.Windows;
        var tiling = current.Tiling;
        var links = current.Links;

        // Links and windows are both in the order of their tiles, so each list is walked once.
        var nextLink = 0;
        var nextWindow = 0;
        for (var tile = 0; tile < tiling.Starts.Length; tile++)
        {
            Array.Clear(sum);
            for (; nextLink < links.Length && links[nextLink].Target == tile; nextLink++)
            {
                var link = links[nextLink];
                if (link.Turn <= history.Count)
                {
                    // The coming turn, −1, is not known yet, so the head of the present profile stands in for its head.
                    var profile = link.Turn <= 0 ? present : history[link.Turn - 1];
                    var spectrum = current.Part(profile.Spectra, link.Source);
                    Accumulate(sum, spectrum, current.Part(lower, link.Response), current.Part(upper, link.Response), share);
                }
            }

            var loss = current.Transform.Inverse(sum);
            for (; nextWindow < windows.Length && tiling.TileOf(nextWindow) == tile; nextWindow++)
            {
                var window = windows[nextWindow];
                Subtract(voltage.Slice(window.Offset, window.Bins), loss[tiling.IndexOf(tile, window.Start)..]);
            }
        }
    }

    public bool Remembers(in Passage passage)
    {
        PrepareSources(passage);
        return Math.Max(turnsKept, TurnsKept(passage.Grid.Layout)) > 0;
    }

    public void Commit()
    {
        if (turnsKept == 0)
        {
            return;
        }

        foreach (var profile in history)
        {
            profile.Age += sincePrevious;
        }

        // Once the history is full, its oldest profile lends its arrays to the next passage.
        var spare = history.Count < turnsKept ? new Profile() : history[^1];
        if (history.Count == turnsKept)
        {
            history.RemoveAt(turnsKept - 1);
        }

        history.Insert(0, present);
        present = spare;
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        PrepareSources(passage);
        var count = TurnsKept(passage.Grid.Layout);
        ResizeHistory(count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn].Take(passage.Grid, charge);
            history[turn].Age = turn * passage.SincePrevious;
        }
    }

    public void Follow(in BinChange change)
    {
        foreach (var profile in history)
        {
            // Where the windows have only grown, a stored profile stays on its own.
            if (change.Halvings != 0 || !change.Layout.Covers(profile.Grid.Layout))
            {
                var age = profile.Age;
                profile.Take(change.Of(profile.Grid), change.Carry(profile.Grid, profile.Charge));
                profile.Age = age;
            }
        }

        if (change.Halvings != 0)
        {
            plan = null;
        }
    }

    public IWakeSolver? Alone(IImpedance source, IWakeSolver? earlier)
    {
        var shared = Array.Find(sources, taps => taps.Sources.Contains(source, ReferenceEqualityComparer.Instance));
        if (shared is null)
        {
            return null;
        }

        if (earlier is not ConvolutionSolver alone || alone.parent != (shared, shared.Turns))
        {
            var own = shared.Only(source);
            own.AveragesOverSpline = shared.AveragesOverSpline;
            own.Turns = shared.Turns;
            alone = new ConvolutionSolver([own]) { parent = (shared, shared.Turns) };
        }

        var count = history.Count == 0 ? 0 : Math.Min(history.Count, shared.TurnsOn(history[0].Grid.Layout));
        alone.CopyHistory(this, count);
        return alone;
    }

    /// <summary>Replaces the history by as much of another solver's as the sources need for a passage.</summary>
    public void TakeHistory(ConvolutionSolver other, in Passage passage)
    {
        PrepareSources(passage);
        CopyHistory(other, Math.Min(other.history.Count, TurnsKept(passage.Grid.Layout)));
        plan = null;
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref turnsKept);
        var profiles = state.KeptList(history, profile => (profile ?? new Profile()).Kept(state));
        history.Clear();
        history.AddRange(profiles);
        var hasPlan = state.Kept(plan is not null);
        plan = hasPlan ? ConvolutionPlan.Kept(state, plan, sources) : null;
        sum = new Complex[plan?.Size / 2 ?? 0];
    }

    /// <summary>Adds the product of the charge's spectrum and a response that lies a share of the way from lower to upper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(
        Span<Complex> sum, ReadOnlySpan<Complex> charge, ReadOnlySpan<Complex> lower, ReadOnlySpan<Complex> upper, double share)
    {
        // Two complex numbers at a time, by the same operations as the scalar loop below.
        // With thousands of turns kept, this loop is the whole turn.
        var sums = MemoryMarshal.Cast<Complex, Vector256<double>>(Vector256.IsHardwareAccelerated ? sum : []);
        var charges = MemoryMarshal.Cast<Complex, Vector256<double>>(charge);
        var lowers = MemoryMarshal.Cast<Complex, Vector256<double>>(lower);
        var uppers = MemoryMarshal.Cast<Complex, Vector256<double>>(upper);
        for (var k = 0; k < sums.Length; k++)
        {
            // (a + ib)(c + id) is a · (c, d) + b · (−d, c).
            var response = lowers[k] + share * (uppers[k] - lowers[k]);
            var chargeReal = Vector256.Shuffle(charges[k], Vector256.Create(0L, 0, 2, 2));
            var chargeImaginary = Vector256.Shuffle(charges[k], Vector256.Create(1L, 1, 3, 3));
            var swapped = Vector256.Shuffle(response, Vector256.Create(1L, 0, 3, 2));
            var crossed = chargeImaginary * swapped * Vector256.Create(-1.0, 1, -1, 1);
            sums[k] += chargeReal * response + crossed;
        }

        for (var k = 2 * sums.Length; k < sum.Length; k++)
        {
            var real = lower[k].Real + share * (upper[k].Real - lower[k].Real);
            var imaginary = lower[k].Imaginary + share * (upper[k].Imaginary - lower[k].Imaginary);
            var productReal = charge[k].Real * real - charge[k].Imaginary * imaginary;
            var productImaginary = charge[k].Real * imaginary + charge[k].Imaginary * real;
            sum[k] = new Complex(sum[k].Real + productReal, sum[k].Imaginary + productImaginary);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(Span<double> voltage, ReadOnlySpan<double> loss)
    {
        for (var i = 0; i < voltage.Length; i++)
        {
            voltage[i] -= loss[i];
        }
    }

    /// <summary>Whether a distance in bins is no more than the rounding of a delay.</summary>
    private static bool IsRounding(double miss, double delay) => Math.Abs(miss) <= 1e-7 + 1e-13 * Math.Abs(delay);

    private void PrepareSources(in Passage passage)
    {
        foreach (var source in sources)
        {
            source.Prepare(passage);
        }
    }

    private int TurnsKept(BinLayout layout)
    {
        var most = 0;
        foreach (var source in sources)
        {
            most = Math.Max(most, source.TurnsOn(layout));
        }

        return most;
    }

    private void CopyHistory(ConvolutionSolver other, int count)
    {
        ResizeHistory(count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn].Take(other.history[turn].Grid, other.history[turn].Charge);
            history[turn].Age = other.history[turn].Age;
        }
    }

    /// <summary>Gives the history so many profiles. Those that it has stay, so that their arrays are used again.</summary>
    private void ResizeHistory(int count)
    {
        CollectionsMarshal.SetCount(history, count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn] ??= new Profile();
        }
    }

    /// <summary>How many bins of the present width lie between a bin of an earlier turn and the present bin of that number.</summary>
    private double Delay(BinGrid grid, int turn, double bin)
    {
        if (turn == 0 || turn > history.Count)
        {
            return turn * sincePrevious / grid.Width;
        }

        var then = history[turn - 1].Grid;
        var age = history[turn - 1].Age + sincePrevious;
        return (age + (grid.Origin - then.Origin) + (bin + 0.5) * (grid.Width - then.Width)) / grid.Width;
    }

    /// <summary>Whether a plan suits the sources and the bins, and every stored profile still lies within its margin.</summary>
    private bool StillHolds(ConvolutionPlan current, BinGrid grid) =>
        current.Suits(sources, grid) && LargestMiss(grid, current.Margin) <= Math.Max(0, current.Margin - 1);

    /// <summary>
    /// The largest distance, in bins, of a stored bin from where <paramref name="delays"/> have it, or else the plan.
    /// Without a margin, a distance that is rounding alone counts as zero.
    /// </summary>
    private double LargestMiss(BinGrid grid, int margin, double[]? delays = null)
    {
        var largest = 0.0;
        for (var turn = 1; turn <= history.Count; turn++)
        {
            var planned = delays?[turn] ?? plan!.Delay(turn);
            var missOfHead = Math.Abs(Delay(grid, turn, grid.Layout.Start) - planned);
            var missOfTail = Math.Abs(Delay(grid, turn, grid.Layout.Start + grid.Layout.Span) - planned);
            var miss = Math.Max(missOfHead, missOfTail);
            if (margin != 0 || !IsRounding(miss, planned))
            {
                largest = Math.Max(largest, miss);
            }
        }

        return largest;
    }

    private ConvolutionPlan Plan(BinGrid grid)
    {
        var layout = grid.Layout;
        turnsKept = Math.Max(history.Count, TurnsKept(layout));
        var needsWholeLags = sources.Any(source => source.WholeLags && source.Acts(1, layout.Closed));
        var middleBin = layout.Start + layout.Span / 2.0;
        var delays = new double[turnsKept + 1];
        for (var turn = 0; turn <= turnsKept; turn++)
        {
            var delay = Delay(grid, turn, middleBin);
            delays[turn] = needsWholeLags ? Math.Round(delay) : delay;
        }

        // The period has changed if the plan had a margin, or if it still suits and so is replaced only for a profile that misses.
        // From then on a generous margin puts off the next plan.
        var miss = LargestMiss(grid, margin: 0, delays);
        var periodHasChanged = plan is not null && (plan.Margin != 0 || plan.Suits(sources, grid));
        var margin = 0;
        if (miss != 0 || periodHasChanged)
        {
            margin = (int)Math.Max(2 * miss + 4, layout.Windows.Min(window => window.Bins) / 4);
        }

        plan = new ConvolutionPlan(sources, grid, delays, margin, previous: plan);
        if (sum.Length != plan.Size / 2)
        {
            sum = new Complex[plan.Size / 2];
        }

        return plan;
    }

    /// <summary>Brings the spectra of the profile of so many turns ago up to date, for a plan and the present bins.</summary>
    private void Transform(ConvolutionPlan current, Profile profile, BinGrid grid, int turn)
    {
        // A profile is in place if its first and last bins lie where the plan has them, so that no charge needs to be shifted.
        var layout = profile.Grid.Layout;
        var planned = current.Delay(turn);
        var inPlace = IsRounding(Delay(grid, turn, layout.Start) - planned, planned)
            && IsRounding(Delay(grid, turn, layout.Start + layout.Span) - planned, planned);
        if (inPlace && profile.InPlaceFor == current)
        {
            return;
        }

        var tiling = current.Tiling;
        var size = current.Size;
        if (profile.Spectra.Length != tiling.Starts.Length * size)
        {
            profile.Spectra = new double[tiling.Starts.Length * size];
        }

        profile.InPlaceFor = inPlace ? current : null;
        Array.Clear(profile.Spectra);
        foreach (var window in layout.Windows)
        {
            // Follow has seen to it that an earlier window lies within a present one.
            var tile = tiling.TileOf(grid.Layout.WindowAt(window.Start));
            var target = profile.Spectra.AsSpan(tile * size, size);
            var charge = profile.Charge.AsSpan(window.Offset, window.Bins);
            var origin = tiling.IndexOf(tile, window.Start);
            if (inPlace && layout == grid.Layout)
            {
                charge.CopyTo(target[origin..]);
            }
            else if (origin >= 0)
            {
                var shift = inPlace ? 0 : planned - Delay(grid, turn, window.Start);
                var slope = inPlace ? 1 : profile.Grid.Width / grid.Width;
                Redeposit(charge, target, origin + shift, slope);
            }
        }

        for (var tile = 0; tile < tiling.Starts.Length; tile++)
        {
            current.Transform.Forward(profile.Spectra.AsSpan(tile * size, size));
        }
    }

    /// <summary>Cloud in cell, with stored bin i at the fractional index first + slope · i of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Redeposit(ReadOnlySpan<double> charge, Span<double> target, double first, double slope)
    {
        for (var i = 0; i < charge.Length; i++)
        {
            var position = first + slope * i;
            var index = (int)position;
            target[index] += (index + 1 - position) * charge[i];
            target[index + 1] += (position - index) * charge[i];
        }
    }

    /// <summary>The charge of one passage, on the bins that it had then.</summary>
    private sealed class Profile
    {
        public BinGrid Grid { get; private set; }

        public double[] Charge { get; private set; } = [];

        /// <summary>The time in s from its passage to the latest one in the history.</summary>
        public double Age { get; set; }

        /// <summary>The spectrum of its charge in each tile, one after another.</summary>
        public double[] Spectra { get; set; } = [];

        /// <summary>The plan for which <see cref="Spectra"/> is that of the unshifted profile, if any.</summary>
        public ConvolutionPlan? InPlaceFor { get; set; }

        public Profile Kept(StateStream state)
        {
            var charge = Charge;
            state.KeepResizing(ref charge);
            Charge = charge;
            Grid = Grid.Kept(state);
            Age = state.Kept(Age);
            return this;
        }

        public void Take(BinGrid grid, ReadOnlySpan<double> charge)
        {
            Grid = grid;
            Age = 0;
            InPlaceFor = null;
            if (Charge.Length != charge.Length)
            {
                Charge = new double[charge.Length];
            }

            charge.CopyTo(Charge);
        }
    }
}
