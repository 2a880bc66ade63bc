using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The two transverse emittances that each bunch carries. They are NaN for a bunch without a <see cref="Transverse"/>.</summary>
internal sealed class TransverseEmittances(Beam beam, Cycle cycle)
{
    private static readonly Carried None = new(new Emittances(double.NaN, double.NaN), Coupling: null);

    private Carried[] bunches = [];

    /// <summary>Whether any bunch has them.</summary>
    public bool AreCarried { get; private set; }

    public Emittances this[int bunch] => bunches[bunch].Emittances;

    /// <summary>The emittances of new bunches. It refuses them before any particle is made.</summary>
    public Carried[] Of(IReadOnlyList<BunchStart> starts, int threads)
    {
        var added = new Carried[starts.Count];
        if (cycle.Ring.Scattering is null && starts.All(start => start.Bunch.Transverse is null))
        {
            Array.Fill(added, None);
            return added;
        }

        // Radiation that cannot act on the emittances is refused now, and not in the first turn.
        _ = Damping();
        Team.For(added.Length, threads, index => added[index] = Of(starts[index]));
        return added;
    }

    public void Add(Carried[] added)
    {
        bunches = [.. bunches, .. added];
        AreCarried |= added.Any(bunch => !double.IsNaN(bunch.Emittances.X));
    }

    /// <summary>Lets a bunch grow for one turn, at rates of the amplitudes in 1/s.</summary>
    public void Scatter(int bunch, Planes rates)
    {
        // Heat comes at a steady pace, however cold a plane is, and cooling cannot take more than is there.
        static double Factor(double growth) => growth >= 0 ? 1 + growth : 1 / (1 - growth);
        var (x, y) = bunches[bunch].Emittances;
        var twicePeriod = 2 * cycle.State.RevolutionPeriod;
        bunches[bunch].Emittances = new Emittances(x * Factor(twicePeriod * rates.X), y * Factor(twicePeriod * rates.Y));
    }

    /// <summary>Does the rest of the present turn: radiation, the ramp and the coupling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndTurn()
    {
        var damping = Damping();
        var period = cycle.State.RevolutionPeriod;
        var natural = cycle.Ring.Radiation?.QuantumExcitation == true ? damping.NaturalEmittance : 0;
        var (leftOfX, leftOfY) = (Math.Exp(-2 * damping.RateX * period), Math.Exp(-2 * damping.RateY * period));
        var shrinking = cycle.State.Momentum / cycle.NextState.Momentum;
        foreach (ref var bunch in bunches.AsSpan())
        {
            var x = shrinking * (natural + leftOfX * (bunch.Emittances.X - natural));
            var y = shrinking * leftOfY * bunch.Emittances.Y;
            if (bunch.Coupling is { } coupling)
            {
                x = (x + y) / (1 + coupling);
                y = coupling * x;
            }

            bunch.Emittances = new Emittances(x, y);
        }
    }

    /// <summary>Saves or restores them, after the beam. A bunch that is described otherwise than the stored one starts with its own.</summary>
    public void Keep(StateArchive archive)
    {
        if (!archive.IsRestoring && !AreCarried)
        {
            return;
        }

        Carried[] stored = [];
        archive.Part("transverse emittances", state => stored = state.KeptList(bunches, bunch =>
            new Carried(new Emittances(state.Kept(bunch.Emittances.X), state.Kept(bunch.Emittances.Y)), state.Kept(bunch.Coupling))));
        if (!archive.IsRestoring)
        {
            return;
        }

        Carried Restored(int bunch)
        {
            var isStored = bunch < stored.Length && !archive.HasChanged(Invariant($"Bunches[{bunch}].Transverse"));
            return isStored ? stored[bunch] : bunch < bunches.Length ? bunches[bunch] : None;
        }

        Carried[] restored = [.. Enumerable.Range(0, beam.Bunches.Count).Select(Restored)];
        if (cycle.Ring.Scattering is not null && Array.FindIndex(restored, bunch => double.IsNaN(bunch.Emittances.X)) is >= 0 and var bare)
        {
            throw new InputException(Invariant($"Bunch {bare} of the checkpoint has no transverse emittances, so it cannot scatter. ") +
                "Give it a Transverse when it is injected, or pass it on with Distribution.From(simulation).");
        }

        bunches = [];
        AreCarried = false;
        Add(restored);
    }

    private TransverseDamping Damping() => cycle.ResolvedRadiation?.TransverseAt(cycle.Ring, cycle.State) ?? default;

    private Carried Of(BunchStart start)
    {
        var transverse = cycle.Ring.Scattering is null ? start.Bunch.Transverse : Transverse.RequiredOf(start.Bunch);
        if (transverse is null)
        {
            return None;
        }

        var (sigmaE, length) = start.Sizes();
        return new Carried(transverse.In(start.Turn, start.Bunch.Intensity, sigmaE, length), transverse.Coupling);
    }

    /// <summary>The emittances of one bunch, and the ratio ε_y/ε_x to which they are held, if any.</summary>
    public record struct Carried(Emittances Emittances, double? Coupling);
}
