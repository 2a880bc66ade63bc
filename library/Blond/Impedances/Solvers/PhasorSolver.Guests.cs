using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The place of one mode among the phasors of a solver.</summary>
internal readonly record struct PhasorSlot(PhasorSolver Solver, int Mode);

/// <summary>Guests: phasors that another beam has left in the same modes.</summary>
/// <remarks>
/// The recursion is linear. So a guest joins the phasors at the first bin, and is taken out after the last, where it has only turned.
/// It costs nothing on the bins, and never enters the history.
/// </remarks>
internal sealed partial class PhasorSolver
{
    /// <summary>Null until the first guest comes.</summary>
    private Guests? guests;

    private bool hasGuests;

    /// <summary>A solver without any history, for modes that stay as they are.</summary>
    public static PhasorSolver Of(ResonantMode[] modes) => new(sources: [], linearCurrent: false, isBandLimited: false, modes);

    /// <summary>The place of a source's first mode; null if the source has another solver.</summary>
    public PhasorSlot? SlotOf(IImpedance source) => modesOfSource.TryGetValue(source, out var own) ? new(this, own.First) : null;

    /// <summary>Lets every passage until the next <see cref="Commit"/> feel a phasor.</summary>
    /// <param name="mode">Its mode.</param>
    /// <param name="phasor">The voltage lost, in V.</param>
    /// <param name="time">The Δt in s at which all guests hold, which is not after the first bin.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGuest(int mode, Complex phasor, double time)
    {
        guests ??= new Guests(modes.Length);
        guests.Phasors[mode] += phasor;
        guests.Time = time;
        hasGuests = true;
    }

    /// <summary>Adds the guests, times a sign, to phasors that hold at a Δt in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGuestsTo(Phasors phasors, double time, ref (Phasors Factors, double Time) rotation, int sign)
    {
        var elapsed = time - guests!.Time;
        if (elapsed != rotation.Time)
        {
            rotation.Time = elapsed;
            SetRotation(rotation.Factors, elapsed);
        }

        guests.Turned.SetProduct(guests.Phasors, rotation.Factors, recursion.Live);
        phasors.AddScaled(guests.Turned, sign, recursion.Live);
    }

    private sealed class Guests(int modes)
    {
        // The factors from Time to the first bin and to the end of the passage, each with the time in s that it was made for.
        private (Phasors Factors, double Time) toStart = (new Phasors(modes), double.NaN);
        private (Phasors Factors, double Time) toEnd = (new Phasors(modes), double.NaN);

        public Phasors Phasors { get; } = new(modes);

        /// <summary>The Δt in s at which they hold.</summary>
        public double Time { get; set; }

        /// <summary>Scratch for their values at another time.</summary>
        public Phasors Turned { get; } = new(modes);

        public ref (Phasors Factors, double Time) ToStart => ref toStart;

        public ref (Phasors Factors, double Time) ToEnd => ref toEnd;

        public void ForgetFactors() => (toStart.Time, toEnd.Time) = (double.NaN, double.NaN);
    }
}
