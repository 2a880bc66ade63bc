using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One station and its arc in one turn, as plain data: kick, radiate, drift, cut and deposit.</summary>
/// <remarks>
/// The planner fills the same objects again and again.
/// To add an effect, add a property that is null while the effect is absent, and mark it <c>[TakenBy(FastPath.None)]</c>.
/// Carry it out in <see cref="ScalarEngine"/> and in <see cref="Stepper{TLanes, TDoubles, T}"/>, and give it a scene in the tests.
/// Every engine then has it. Name a <see cref="FastPath"/> only once that path carries the effect out too.
/// </remarks>
internal sealed class Pass(int systems)
{
    private static readonly FastPathGate<Pass> FusedLoopGate = new(FastPath.FusedLoop);
    private static readonly FastPathGate<Pass> DeviceGate = new(FastPath.Device);
    private static readonly FastPathGate<Pass> PackedGate = new(FastPath.Packed);

    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public RfTerm[] Rf { get; } = new RfTerm[systems];

    /// <summary>The same RF in a form that is cheaper on the CPU, if there are many systems. An engine may read either.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public RfTable? RfTable { get; set; }

    /// <summary>The rise of the design energy, which the kick subtracts, in eV.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public double EnergyStep { get; set; }

    /// <summary>The induced voltage, if the station has any.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public KickTable? Table { get; set; }

    /// <summary>The user's elements that act after the kick, if any.</summary>
    [TakenBy(FastPath.FusedLoop)]
    public ElementCalls? Elements { get; init; }

    [TakenBy(FastPath.FusedLoop | FastPath.Device)]
    public RadiationStep? Radiation { get; set; }

    /// <summary>For each bunch, what takes the place of <see cref="Radiation"/>, if the bunches radiate differently.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device)]
    public RadiationStep[]? BunchRadiation { get; set; }

    /// <summary>Intra-beam scattering, which acts together with the radiation. Only the first pass of a sweep may have it.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device)]
    public ScatterTable? Scattering { get; set; }

    /// <summary>With the bunch, the particle and <see cref="Number"/>, the key of the quantum excitation.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public long Seed { get; init; }

    /// <summary>How many passes came before this one.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public long Number { get; set; }

    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public DriftMap Drift { get; } = new();

    /// <summary>In a periodic ring, the coming period in s, around which Δt wraps.</summary>
    /// <remarks>
    /// A particle with Δt ≥ T belongs to the next turn: it is moved there, and neither kicked nor drifted. One that drifts below
    /// Δt = 0 passes twice. Either way its ΔE is counted from the design energy of the turn that it is in.
    /// </remarks>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public double? Period { get; set; }

    /// <summary>What is lost after the drift, if anything.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public Cuts? Cuts { get; set; }

    /// <summary>The profile to fill at the end, if the next station needs one.</summary>
    [TakenBy(FastPath.FusedLoop | FastPath.Device | FastPath.Packed)]
    public BeamProfile? Deposit { get; set; }

    /// <summary>What one bunch radiates; null only if it neither radiates nor scatters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RadiationStep? RadiationOf(int bunch) =>
        BunchRadiation?[bunch] ?? Radiation ?? (Scattering is null ? null : new RadiationStep(Loss: 0, Damping: 1, Excitation: 0));

    /// <summary>Whether the CPU's fused loop carries out every effect that this pass has now.</summary>
    public bool SuitsFusedLoop() => FusedLoopGate.Admits(this);

    /// <summary>Whether the kernels of a GPU carry out every effect that this pass has now.</summary>
    public bool SuitsDevice() => DeviceGate.Admits(this);

    /// <summary>Whether no effect that this pass has now depends on the number of a particle.</summary>
    public bool SuitsPacking() => PackedGate.Admits(this);

    /// <summary>The number that keys the random numbers of the first or the second time that a particle passes.</summary>
    public long Passage(bool again) => 2 * Number + (again ? 1 : 0);
}
