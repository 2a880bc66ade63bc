namespace Blond;

/// <summary>What a script hands to <see cref="Simulation.SetCoordinates"/>.</summary>
/// <param name="DeltaT">Δt in s of every macroparticle, in the order of the beam.</param>
/// <param name="DeltaE">ΔE in eV, in the same order.</param>
internal sealed record NewCoordinates(ValueList<double> DeltaT, ValueList<double> DeltaE)
{
    private const int Portion = 1 << 14;

    /// <exception cref="InputException">They do not fit the beam, which then stays as it was.</exception>
    public void WriteTo(Beam beam)
    {
        RequireFit(beam);
        var first = 0;
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            var count = (int)beam.Bunches[bunch].Macroparticles;
            Write(beam.Engine, bunch, DeltaT.Span.Slice(first, count), DeltaE.Span.Slice(first, count));
            first += count;
        }
    }

    private static void Write(IEngine engine, int bunch, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        var origin = 0.0;
        if (engine.Local is LocalEngine { IsSinglePrecision: true } single)
        {
            // Floats count from an origin, which must be near the bunch before they are rounded.
            var moments = default(Moments);
            foreach (var time in deltaT)
            {
                if (!double.IsNaN(time))
                {
                    moments = moments.Plus(Moments.Of(time, 0));
                }
            }

            single.Bunches[bunch].Follow(moments);
            origin = single.Bunches[bunch].Origin;
        }

        var times = new double[Math.Min(Portion, deltaT.Length)];
        var energies = new double[times.Length];
        for (var first = 0; first < deltaT.Length; first += Portion)
        {
            var count = Math.Min(Portion, deltaT.Length - first);
            for (var i = 0; i < count; i++)
            {
                var isLost = double.IsNaN(deltaT[first + i]) || double.IsNaN(deltaE[first + i]);
                times[i] = isLost ? double.NaN : deltaT[first + i] - origin;
                energies[i] = isLost ? double.NaN : deltaE[first + i];
            }

            engine.Write(bunch, first, times.AsSpan(0, count), energies.AsSpan(0, count));
        }
    }

    private void RequireFit(Beam beam)
    {
        var count = beam.Bunches.Sum(bunch => bunch.Macroparticles);
        if (DeltaT.Count != count || DeltaE.Count != count)
        {
            throw new InputException(Invariant($"SetCoordinates got {DeltaT.Count:N0} times and {DeltaE.Count:N0} energies, ") +
                $"but the beam has {Format.Count(count, "macroparticle")}. " +
                "Give one of each for all of them, lost ones included, in the order of Beam.DeltaT. Inject adds particles.");
        }

        var index = 0;
        foreach (var present in Enumerable.Range(0, beam.Bunches.Count).SelectMany(beam.ParticlesOf))
        {
            var (time, energy) = (DeltaT[index], DeltaE[index]);
            var isLost = double.IsNaN(present.DeltaT);
            var fits = isLost ? double.IsNaN(time) || double.IsNaN(energy) : double.IsFinite(time) && double.IsFinite(energy);
            if (!fits)
            {
                var given = $"Δt = {Format.Plain(time, "s")} and ΔE = {Format.Plain(energy, "eV")}";
                var problem = isLost
                    ? "which is lost. Leave it at NaN."
                    : "which is not lost. Give finite numbers; to lose particles, use an aperture or an element.";
                throw new InputException(Invariant($"SetCoordinates got {given} for particle {index}, {problem}"));
            }

            index++;
        }
    }
}
