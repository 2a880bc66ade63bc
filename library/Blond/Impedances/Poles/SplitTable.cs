using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>An impedance table as poles, which ring from turn to turn, and a remainder.</summary>
/// <param name="Source">The table as the user gave it.</param>
/// <param name="Causality">That of the source.</param>
/// <param name="IsCompleted">Whether the source has no Im Z, and is solved with the one that makes it causal.</param>
/// <param name="Fit">The poles.</param>
internal sealed record SplitTable(ImpedanceTable Source, Causality Causality, bool IsCompleted, PoleFit Fit)
{
    /// <summary>In s. A mode that rings for longer becomes a pole even in a ring whose turn it does not outlast.</summary>
    private const double LongestRemainder = 3.1e-5;

    // The points of a scan mostly share their tables, and so share this work.
    private static readonly ConditionalWeakTable<ImpedanceTable, Findings> Known = [];

    /// <summary>The table that poles and remainder add up to.</summary>
    public ImpedanceTable Solved => IsCompleted ? FindingsOf(Source).Completed : Source;

    /// <summary>Splits a table for a revolution period and an rms bunch length, both in s. The poles do not depend on the length.</summary>
    /// <exception cref="InputException">Im Z has the other sign.</exception>
    public static SplitTable Of(ImpedanceTable table, double period, double bunchLength)
    {
        var findings = FindingsOf(table);
        var causality = findings.CausalityFor(PowerOfTwoBelow(bunchLength));
        if (causality.IsReversed)
        {
            throw new InputException(
                $"An impedance table of {Format.Count(table.Frequencies.Count, "row")} acts before its cause: " +
                $"{Format.Percent(causality.ShareAhead)} of its wake lies ahead of the source. " +
                "Fields go as exp(+jωt) here, so an inductance has Im Z > 0. Give the complex conjugate: " +
                "new ImpedanceTable(table.Frequencies, table.Real, table.Imaginary.Select(x => -x)). " +
                "If the wake truly runs ahead, as that of coherent radiation does, set Solver = Solver.FrequencyDomain().");
        }

        var isCompleted = causality.IsNoticeable && table.Imaginary.All(value => value == 0);
        var fit = findings.FitFor(PowerOfTwoBelow(Math.Min(period, LongestRemainder)), isCompleted);
        return new SplitTable(table, causality, isCompleted, fit);
    }

    /// <summary>Whether bins of a width in s carry a pole. One above half their sampling rate is left to the remainder.</summary>
    public static bool IsCarried(ResonantMode mode, double width) => mode.Rate.Imaginary * width < Math.PI;

    /// <summary>How many of the poles, from the lowest on, bins of a width in s carry.</summary>
    public int PolesCarried(double width)
    {
        var count = 0;
        while (count < Fit.Modes.Length && IsCarried(Fit.Modes[count], width))
        {
            count++;
        }

        return count;
    }

    /// <summary>This, unless other poles are being restored: stored phasors suit only the poles that they were stored with.</summary>
    public SplitTable Kept(StateStream state)
    {
        var isCompleted = state.Kept(IsCompleted);
        var modes = state.KeptList(Fit.Modes, mode => new ResonantMode(state.Kept(mode.Amplitude), state.Kept(mode.Rate)));
        var isSame = isCompleted == IsCompleted && modes.SequenceEqual(Fit.Modes);
        return isSame ? this : this with { IsCompleted = isCompleted, Fit = Fit with { Modes = modes } };
    }

    private static Findings FindingsOf(ImpedanceTable table) => Known.GetValue(table, key => new Findings(key));

    /// <summary>Times are rounded, so that rings and bunches which differ a little share one result.</summary>
    private static double PowerOfTwoBelow(double time) => Math.ScaleB(1, Math.ILogB(time));

    /// <summary>What has been worked out for one table.</summary>
    private sealed class Findings(ImpedanceTable table)
    {
        private readonly ConcurrentDictionary<double, Causality> causalities = [];
        private readonly ConcurrentDictionary<(double Time, bool IsCompleted), PoleFit> fits = [];

        public ImpedanceTable Completed => field ??= KramersKronig.Complete(table);

        public Causality CausalityFor(double bunchLength) => causalities.GetOrAdd(bunchLength, _ => Causality.Of(table, bunchLength));

        public PoleFit FitFor(double time, bool isCompleted) =>
            fits.GetOrAdd((time, isCompleted), _ => PoleSearch.Run(isCompleted ? Completed : table, time));
    }
}
