using MathNet.Numerics.IntegralTransforms;

namespace Blond;

/// <summary>D(s) of an uneven fill, from the phasors of the wake modes as they are carried round the ring.</summary>
/// <remarks>
/// With t_b the time to the next bunch, Π = ∏ diag(exp pt_b)[1 + d_bᵀ(1 − χ_bW⁰_b)⁻¹χ_b f_b], and
/// D = det(1 − exp(−sT)Π) ∏ det(1 − χ_bW⁰_b)/∏(1 − exp[(p − s)T]). The product starts after the longest gap, so that only the modes
/// that outlast this gap need a column. The wakes that end within it act from bunch to bunch on the way, and need none.
/// </remarks>
internal sealed class TrainDispersion : Dispersion
{
    private readonly LoadedBunch[] bunches;

    /// <summary>The bunch after the longest gap.</summary>
    private readonly int head;

    /// <summary>The indices of the wake modes that outlast that gap.</summary>
    private readonly int[] surviving;

    /// <summary>The indices of the resonances that fall by more than e in that gap. They can amplify much without making a root.</summary>
    private readonly int[] fading;

    /// <summary>exp(p t_b) for each bunch and wake mode.</summary>
    private readonly Complex[][] decays;

    public TrainDispersion(FillCoupling coupling, LoadedBunch[] bunches)
        : base(coupling, new FrequencyGrid(coupling, bunches.Select(bunch => bunch.Response)))
    {
        this.bunches = bunches;
        var (fill, modes) = (coupling.Fill, coupling.Modes);
        var gap = fill.GapAfter(fill.Tail);
        head = (fill.Tail + 1) % bunches.Length;
        surviving = [.. Enumerable.Range(0, modes.Length).Where(n => modes[n].Outlasts(gap))];
        fading = [.. Enumerable.Range(0, modes.Length).Where(n => modes[n].Pole.Imaginary != 0 && -modes[n].Pole.Real * gap > 1)];
        decays = Array.ConvertAll(fill.Spacings, time => Array.ConvertAll(modes, mode => Complex.Exp(mode.Pole * time)));
    }

    /// <summary>Whether any wake mode comes round the ring. If none does, the roots are those of the single bunches.</summary>
    public bool IsClosed => surviving.Length > 0;

    /// <summary>Whether to leave out each det(1 − χW⁰), which is right if none has a root.</summary>
    /// <remarks>Together they turn the phase hundreds of times, and each turn takes a dozen steps of a scan.</remarks>
    public bool DropsOwnFactors { get; set; }

    public bool MayAmplify => fading.Length > 0 || HasPairs;

    public override bool IsReal => true;

    public override int Label => 0;

    private bool HasPairs => Coupling.Earlier.Any(earlier => earlier.Length > 0);

    public override Complex Logarithm(Complex rate)
    {
        var phasors = UnitPhasors(surviving);
        var ofBunches = Carry(rate, phasors);
        var logarithm = OneTurnLoop(rate, phasors).Eliminate() + (DropsOwnFactors ? 0 : ofBunches);
        foreach (var n in surviving)
        {
            logarithm -= Complex.Log(1 - Complex.Exp((Coupling.Modes[n].Pole - rate) * Coupling.Fill.Period));
        }

        return logarithm;
    }

    public override double[] Frequencies(double line) =>
        Grid.Along(line, Coupling.Modes, period: Math.Tau / Coupling.Fill.Period, offset: 0, isReal: true);

    public override IEnumerable<GrowingRoot> ModesOf(Complex root)
    {
        var phasors = UnitPhasors(surviving);
        Carry(root, phasors);
        var entering = UnitPhasors(surviving).Times(OneTurnLoop(root, phasors).NullVector());
        var shapes = new ComplexMatrix[bunches.Length];
        Carry(root, entering, (bunch, shape) => shapes[bunch] = shape);

        var powers = new double[bunches.Length];
        for (var k = 0; k < shapes[0].Rows; k++)
        {
            var spectrum = Array.ConvertAll(shapes, shape => shape[k, 0]);
            Fourier.Forward(spectrum, FourierOptions.Matlab);
            Spans.Add(Array.ConvertAll(spectrum, value => value.Square()), powers);
        }

        // A motion that does not swing has μ and M − μ alike, and is listed under the lower.
        var candidates = Enumerable.Range(0, root.Imaginary == 0 ? powers.Length / 2 + 1 : powers.Length);
        return [new GrowingRoot(candidates.MaxBy(mode => powers[mode]), root, DipoleShare(shapes))];
    }

    public override IEnumerable<Complex> RootsAmong(ILookup<int, GrowingRoot> modes) => modes.SelectMany(roots => roots).Select(root => root.Rate);

    /// <summary>The most by which the bunches raise a disturbance on its way along the train, for s in 1/s.</summary>
    public double Amplification(Complex rate) => Math.Max(fading.Length > 0 ? GainOfPhasors(rate) : 1, HasPairs ? GainOfKick(rate) : 1);

    /// <summary>When all bunches get the same kick: the largest answer, over the largest that a bunch would give alone.</summary>
    private double GainOfKick(Complex rate)
    {
        var (alone, coupled, damperSlope) = (0.0, 0.0, Coupling.DamperSlope(rate));
        ComplexMatrix KickOn(int index)
        {
            var basis = bunches[index].Coupling.Basis;
            var potential = new ComplexMatrix(basis.Size, 1);
            potential[0, 0] = basis.Centroid;
            return potential;
        }

        void Compare(int index, ComplexMatrix shape)
        {
            var scale = Math.Abs(bunches[index].Coupling.Basis.Centroid);
            alone = Math.Max(alone, scale * bunches[index].Closed(rate, damperSlope).Answer.Times(KickOn(index)).Norm);
            coupled = Math.Max(coupled, scale * shape.Norm);
        }

        Carry(rate, new ComplexMatrix(Coupling.Modes.Length, 1), Compare, KickOn);
        return coupled / alone;
    }

    /// <summary>The most that the phasor of a fading mode rises to, from 1 at the head.</summary>
    private double GainOfPhasors(Complex rate)
    {
        var phasors = UnitPhasors(fading);
        var most = 1.0;
        Carry(rate, phasors, (_, _) =>
        {
            for (var column = 0; column < fading.Length; column++)
            {
                most = Math.Max(most, phasors[fading[column], column].Magnitude);
            }
        });
        return most;
    }

    /// <summary>A column for each of these wake modes, in which it alone rings.</summary>
    private ComplexMatrix UnitPhasors(int[] modes)
    {
        var phasors = new ComplexMatrix(Coupling.Modes.Length, modes.Length);
        foreach (var (column, n) in modes.Index())
        {
            phasors[n, column] = 1;
        }

        return phasors;
    }

    /// <summary>Takes columns of phasors once round the ring, and returns the sum of all ln det(1 − χW⁰).</summary>
    /// <param name="rate">s in 1/s.</param>
    /// <param name="phasors">They are replaced by Π times themselves.</param>
    /// <param name="passing">Shown each bunch's index and its a, while the phasors are as the bunch meets them.</param>
    /// <param name="applied">Gives a potential from outside, for a bunch's index.</param>
    private Complex Carry(Complex rate, ComplexMatrix phasors, Action<int, ComplexMatrix>? passing = null, Func<int, ComplexMatrix>? applied = null)
    {
        Host.StopIfCancelled();
        var (logarithm, damperSlope) = (Complex.Zero, Coupling.DamperSlope(rate));
        var passed = new ComplexMatrix[bunches.Length];
        for (var step = 0; step < bunches.Length; step++)
        {
            var index = (head + step) % bunches.Length;
            var bunch = bunches[index];
            var (response, loop) = bunch.Open(rate, damperSlope);
            var potentials = applied?.Invoke(index) ?? new ComplexMatrix(response.Rows, phasors.Columns);
            potentials.AddProduct(bunch.Coupling.Kicks, phasors);
            foreach (var (source, matrix) in Coupling.Earlier[index])
            {
                potentials.AddProduct(matrix, passed[source]);
            }

            var shapes = passed[index] = response.Times(potentials);
            logarithm += loop.Eliminate(shapes);
            passing?.Invoke(index, shapes);
            phasors.AddProduct(bunch.Coupling.Pickups, shapes);
            phasors.ScaleRows(decays[index]);
        }

        return logarithm;
    }

    /// <summary>1 − exp(−sT)Π between the surviving modes.</summary>
    private ComplexMatrix OneTurnLoop(Complex rate, ComplexMatrix carried)
    {
        var loop = new ComplexMatrix(surviving.Length, surviving.Length);
        foreach (var (row, n) in surviving.Index())
        {
            ComplexMatrix.AddMultiple(loop.Row(row), Complex.Exp(-rate * Coupling.Fill.Period), carried.Row(n));
        }

        return loop.SubtractFromOne();
    }
}
