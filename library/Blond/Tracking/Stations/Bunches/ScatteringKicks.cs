using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Intra-beam scattering at the first station: from each bunch's sizes to its rates, its kicks and its new emittances.</summary>
/// <remarks>
/// With w = λ(Δt)/∫λ² dΔt, a rate r_z ≥ 0 adds the variance 4 r_z T w σ_E² to each particle, and a negative one multiplies
/// ΔE − ⟨ΔE⟩ by exp(2 r_z T w). The well then decides how that heat is shared between the length and the spread.
/// </remarks>
internal sealed class ScatteringKicks
{
    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly TransverseEmittances emittances;
    private readonly ScatteringRates rates;
    private readonly ScatterTable table = new();
    private readonly OwnProfiles profiles;

    public ScatteringKicks(Beam beam, Cycle cycle, TransverseEmittances emittances)
    {
        this.beam = beam;
        this.cycle = cycle;
        this.emittances = emittances;
        rates = new ScatteringRates(cycle.Ring);
        profiles = new OwnProfiles(beam, table);
    }

    /// <summary>Gives a pass, which has its radiation already, the table for the beam that has just arrived with this profile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrive(Pass pass, BeamProfile profile)
    {
        var state = cycle.State;
        var moments = beam.Measure(state.Turn);
        var wraps = pass.Period is not null || (profile.Grid.Layout.Closed && HasSpreadRoundTheRing(moments, state.RevolutionPeriod));
        profiles.Fill(profile, moments, wraps ? state.RevolutionPeriod : null);
        pass.Scattering = table;
        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            var shares = table.ValuesOf(bunch);
            var radiation = pass.RadiationOf(bunch)!.Value;
            var squares = Spans.Dot(shares, shares);
            var overlap = squares - profiles.SelfShare(bunch);
            if (!(overlap > 0))
            {
                shares.Fill(radiation.Excitation);
                continue;
            }

            var length = table.Lines[bunch].Width / (2 * Math.Sqrt(Math.PI) * overlap);
            var sizes = new ScatteredBunch(moments[bunch].Count * beam.WeightOf(bunch), emittances[bunch], moments[bunch].SigmaE, length);
            var growth = rates.At(state, sizes);
            emittances.Scatter(bunch, growth);

            // A node's w is its share over the sum of the squares.
            var growthPerShare = growth.Z * state.RevolutionPeriod / squares;
            if (growth.Z < 0)
            {
                table.Lines[bunch] = table.Lines[bunch] with { Cools = true, MeanEnergy = moments[bunch].MeanE };
                ToFactors(shares, 2 * growthPerShare);
                continue;
            }

            // The arc's damping acts on the kick too.
            var spread = radiation.Damping * sizes.SpreadIn(state) * state.Beta * state.Momentum;
            ToKicks(shares, 4 * growthPerShare * spread * spread, radiation.Excitation * radiation.Excitation);
        }
    }

    /// <summary>Closed bins count the particles beyond the turn also in a ring that is not periodic, so those need their kicks too.</summary>
    private static bool HasSpreadRoundTheRing(ReadOnlySpan<Moments> moments, double period)
    {
        const double sigmasInBunch = 6;
        foreach (ref readonly var bunch in moments)
        {
            if (sigmasInBunch * bunch.SigmaT > period)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Replaces each share by exp(exponent · share) − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToFactors(Span<double> shares, double exponent)
    {
        foreach (ref var share in shares)
        {
            // The series keeps the digits of the usual tiny step, and the profile of a mesh can dip below zero.
            var x = exponent * Math.Max(share, 0);
            share = x > -1e-4 ? x * (1 + x / 2) : Math.Exp(x) - 1;
        }
    }

    /// <summary>Replaces each share by the rms in eV of the whole random kick, given the variances in eV².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToKicks(Span<double> shares, double variancePerShare, double radiated)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(shares);
        foreach (ref var vector in vectors)
        {
            vector = Vector256.Sqrt(variancePerShare * Vector256.MaxNative(vector, default) + Vector256.Create(radiated));
        }

        foreach (ref var share in shares[(vectors.Length * Vector256<double>.Count)..])
        {
            share = Math.Sqrt(variancePerShare * Math.Max(share, 0) + radiated);
        }
    }
}
