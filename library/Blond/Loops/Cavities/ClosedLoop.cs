namespace Blond;

/// <summary>One controlled RF system as theory sees it: the impedance that all its cavities, with their loops, leave to the beam.</summary>
/// <remarks>
/// <para>
/// The ideal RF plus the beam's voltage in this impedance is the real voltage. The loops are those that are closed in the turn.
/// The power limit and the tuner are left out. It may be used from several threads at once.
/// </para>
/// <para>
/// Ask for <see cref="UnknownLoop"/> first, and then for <see cref="IsStable"/>. The impedance of a stable loop has no poles where
/// signals grow.
/// </para>
/// </remarks>
internal sealed class ClosedLoop
{
    private readonly CavityResponse[] responses;

    public ClosedLoop(ControlledSystem system)
    {
        System = system;
        var groups = Enumerable.Range(0, system.Controller.Groups.Count).ToArray();
        UnknownLoop = groups.SelectMany(system.ClosedLoopsOf).FirstOrDefault(loop => !loop.IsBuiltIn);
        responses = UnknownLoop is null ? Array.ConvertAll(groups, group => CavityResponse.Of(system, group)) : [];
    }

    /// <summary>Where it stands, its carrier, and its name for messages.</summary>
    public ControlledSystem System { get; }

    /// <summary>A closed loop of the user's own, if there is one. The response is then unknown, and all that needs it is refused.</summary>
    public CavityLoop? UnknownLoop { get; }

    /// <summary>The response of one cavity of each group.</summary>
    public IReadOnlyList<CavityResponse> Responses => UnknownLoop is null ? responses : throw new InputException(
        $"The response of {System.Name} is not known, since its {UnknownLoop.GetType().Name} is a loop of your own. " +
        "Use a built-in loop such as PiFeedback in its place, or track the beam.");

    /// <summary>Whether the loops of all groups are stable without beam, by Nyquist's criterion. Each call works that out anew.</summary>
    public bool IsStable => Responses.All(response => response.IsStable);

    /// <summary>The loops act up to this distance from the carrier, in rad/s: half their sampling rate.</summary>
    public double Band => System.Carrier.AngularFrequency / (2 * System.Controller.BucketsPerSample);

    /// <summary>One for each controlled system of a ring, in the order by which scripts count them.</summary>
    public static ClosedLoop[] AllOf(FrozenTurn turn) => [.. ControlledSystem.AllOf(turn).Select(system => new ClosedLoop(system))];

    /// <summary>Z in Ω for a current exp(jωt), in the convention of <see cref="IImpedance"/>.</summary>
    /// <param name="angularFrequency">
    /// ω in rad/s, counted from zero and of either sign. For a motion exp(st) on the line ω_k it is ω_k − js, so growth makes its
    /// imaginary part negative.
    /// </param>
    /// <remarks>Within the <see cref="Band"/> it varies on the scale of the loops' rates, so read it at the complex ω itself.</remarks>
    public Complex Impedance(Complex angularFrequency)
    {
        var carrier = System.Carrier.AngularFrequency;
        var mirrored = EnvelopeImpedance(-Complex.Conjugate(angularFrequency) - carrier);
        return EnvelopeImpedance(angularFrequency - carrier) + Complex.Conjugate(mirrored);
    }

    /// <summary>The same impedance as terms of a wake; null if it is no finite sum of such.</summary>
    /// <remarks>
    /// It is such a sum for standing waves with at most one <see cref="PiFeedback"/> in each group, whose delay is taken as a
    /// [2/2] Padé fraction. A term Re(C exp(st)) stands for the two modes (C/2) exp(st) and its conjugate, with s near the carrier.
    /// An integrator gives a term that decays about as slowly as it acts.
    /// </remarks>
    public ResonantMode[]? WakeModes()
    {
        List<ResonantMode> modes = [];
        foreach (var (group, response) in Responses.Index())
        {
            if (RationalLoop.WakeModes(response) is not { } ofOneCavity)
            {
                return null;
            }

            modes.AddRange(ofOneCavity.Select(mode => mode.Times(System.Controller.Groups[group].Count)));
        }

        return [.. modes];
    }

    /// <summary>The part of the impedance that belongs to the positive carrier, at an offset from that in rad/s.</summary>
    private Complex EnvelopeImpedance(Complex offset)
    {
        var sum = Complex.Zero;
        for (var group = 0; group < Responses.Count; group++)
        {
            // The beam's own field is not bound to the cells. So the cells only say what share of it the loops leave.
            var response = responses[group];
            var angle = offset * response.Grid.Period;
            var isRegulated = response.Loops.Length > 0 && Math.Abs(offset.Real) <= Band;
            var shareLeft = isRegulated ? response.At(angle).ShareLeft : Complex.One;
            sum += System.Controller.Groups[group].Count * shareLeft * response.Model.SmoothBeamImpedance(offset);
        }

        return sum;
    }
}
