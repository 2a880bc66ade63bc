using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Gives each bunch the radiation that it has with its own beamstrahlung, renewed at the start of every turn.</summary>
internal sealed class CollidingBunches(Beam beam, Cycle cycle)
{
    /// <summary>By arc, and then by bunch.</summary>
    private readonly RadiationStep[][] steps = [.. cycle.Ring.Stations.Select(_ => Array.Empty<RadiationStep>())];

    /// <summary>Fills the passes of a turn. The beam must have been through all earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginTurn(Pass[] passes)
    {
        var (ring, state) = (cycle.Ring, cycle.State);
        var moments = beam.Measure(state.Turn);
        for (var arc = 0; arc < passes.Length; arc++)
        {
            Array.Resize(ref steps[arc], moments.Length);
            passes[arc].BunchRadiation = steps[arc];
        }

        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            // A single macroparticle, or the last that is left, has no length to make a field from.
            var length = moments[bunch].SigmaT;
            var intensity = length > 0 ? moments[bunch].Count * beam.WeightOf(bunch) : 0;
            var added = ring.Beamstrahlung!.Integrals(ring.Species, state.Gamma, intensity, length);
            for (var arc = 0; arc < passes.Length; arc++)
            {
                steps[arc][bunch] = cycle.Radiation(arc, passes[arc].Drift.Arc, added)!.Value;
            }
        }
    }
}
