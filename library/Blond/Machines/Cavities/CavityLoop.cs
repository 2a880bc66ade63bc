namespace Blond;

/// <summary>
/// Something that adds to the generator current of a cavity, cell by cell.
/// Derive from it to make your own; the simulation holds its state.
/// </summary>
/// <remarks>
/// Signals are complex envelopes: A stands for Im(A exp(iθ)), with θ the phase of the carrier. All are per cavity.
/// </remarks>
public abstract record CavityLoop
{
    /// <summary>
    /// Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets its state.
    /// By default it is always closed.
    /// </summary>
    public Curve Closed { get; init; } = 1;

    /// <summary>Whether it is one of the library's, whose response is known.</summary>
    internal bool IsBuiltIn => GetType().Assembly == typeof(CavityLoop).Assembly;

    /// <summary>How many numbers it remembers. They start as zeros.</summary>
    public virtual int StateSize(CavityGrid grid) => 0;

    /// <summary>
    /// The current in A to add in one cell. It is called for each cell in order,
    /// and must keep all that it remembers in <paramref name="state"/>.
    /// </summary>
    public abstract Complex Update(in CavitySample sample, Span<Complex> state);

    internal bool IsClosedAt(in Instant instant) => Closed.FiniteAt(instant, "The switch of a cavity loop") != 0;

    /// <summary>Refuses its own values, and a cavity that it does not suit.</summary>
    internal virtual void Validate(Cavity cavity)
    {
    }

    /// <summary>Its linear response as a function of the phase advance per cell in rad; null if that is not known.</summary>
    internal virtual Func<Complex, LoopResponse>? Response(CavityGrid grid) => null;

    /// <summary>Writes into a state of zeros what it remembers before the cell of index 0, if these signals have always repeated.</summary>
    /// <remarks>It is only asked of a loop whose response is known.</remarks>
    internal virtual void StartLoaded(CavityGrid grid, SteadySignals signals, Span<Complex> state)
    {
    }

    /// <summary>The memory a of its comb filter 1/(z^N − a); 0 without one.</summary>
    internal virtual double CombMemory => 0;

    /// <summary>A loop's description, followed by the setting of <see cref="Closed"/> unless the loop is always closed.</summary>
    private protected string WithSwitch(string text)
    {
        if (Closed == 1)
        {
            return text;
        }

        return Closed == 0 ? $"{text}; open" : $"{text}; switched by {Closed}";
    }

    private protected void RequireKind<T>(Cavity cavity, string kind, string remedy) where T : Cavity
    {
        if (cavity is not T)
        {
            throw new InputException($"A {GetType().Name} needs a {kind} cavity, but its group has this one: {cavity}. {remedy}");
        }
    }

    private protected static void RequireMemory(double memory, string owner)
    {
        if (!(memory is >= 0 and < 1))
        {
            throw new InputException(
                $"The memory of {owner} is {Format.Plain(memory)}, but it is the share kept from one turn to the next. " +
                "Give a value from 0 to below 1.");
        }
    }
}

/// <summary>The current of a loop: Feedback + Integral/(z − 1) in A/V times the error, plus Feedforward times the beam current.</summary>
/// <remarks>An integrator has its own term, since its gain at the carrier is infinite.</remarks>
internal readonly record struct LoopResponse(Complex Feedback, Complex Feedforward, Complex Integral = default);
