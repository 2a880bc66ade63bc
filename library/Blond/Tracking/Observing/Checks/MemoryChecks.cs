using System.Globalization;

namespace Blond;

/// <summary>
/// Whether a convolution follows its wake for long enough: no wrapping around, no turns left out, no table that stops early.
/// </summary>
internal static class MemoryChecks
{
    /// <summary>How much of a wake, or of the peak voltage, may be missing or misplaced.</summary>
    private const double MostShare = 0.01;

    public static IEnumerable<Finding> Run(CheckedStation station)
    {
        var trial = station.Beam.Trial;
        var doubtful = station.Model.Convolved.Where(choice => !choice.ResolutionSuffices || !choice.MemorySuffices);
        foreach (var choice in doubtful)
        {
            // The steady voltage of a coasting beam is next to nothing, so that of a single passage may set the scale.
            var singlePeak = trial.Peak(trial.Voltage(choice.Source));
            var peak = station.Coasting ? Math.Max(station.Peak, singlePeak) : station.Peak;
            if (!(peak > 0))
            {
                continue;
            }

            if (!choice.ResolutionSuffices && Wrapping(station, choice, peak) is { } wrapping)
            {
                yield return wrapping;
            }

            if (!choice.MemorySuffices && TurnsLeftOut(station, choice, peak, singlePeak) is { } cut)
            {
                yield return cut;
            }
        }

        foreach (var (index, source) in station.Sources.Index())
        {
            if (source is WakeTable table && EarlyEnd(station, index, table) is { } earlyEnd)
            {
                yield return earlyEnd;
            }
        }
    }

    /// <summary>Whether the wake outlasts the transform of a frequency-domain solver, and so comes back onto the beam.</summary>
    private static Finding? Wrapping(CheckedStation station, ConvolutionChoice choice, double peak)
    {
        var grid = station.Grid;
        var source = (FrequencyTapSource)choice.Source;
        var length = source.Length(grid.Layout);
        var changeByDoubling = station.Beam.Trial.Doublings(source, length).Select(step => step.Change / peak).FirstOrDefault();
        var wakeLeft = Math.Exp(-length * grid.Width / source.DecayTime);
        var severity = Math.Max(changeByDoubling, wakeLeft);
        if (severity <= MostShare)
        {
            return null;
        }

        var remedy = $"No resolution within reach cures it: {UsePoles(choice)}";
        if (LongEnough(station, choice, source, peak) is { } cure)
        {
            // Any resolution up to twice that of a length gives that length, so there is room to round to two digits.
            var rounded = double.Parse(Format.Plain(1.06 * Resolution(cure, grid), digits: 2), CultureInfo.InvariantCulture);
            remedy = $"Set Solver = {Solver.FrequencyDomain(rounded, choice.Solver.Turns)}, or leave the resolution out.";
        }

        var figure = changeByDoubling > MostShare
            ? $"twice the length changes the voltage by {Format.Percent(changeByDoubling)} of its peak"
            : $"{Format.Percent(wakeLeft)} of a resonator's wake comes back";
        var message = $"The wake of {Name(station, choice)} wraps around onto the beam " +
            $"at a resolution of {Format.Quantity(Resolution(source, grid), "Hz", 3)}: {figure}. {remedy}";
        return new Finding(WarningCode.WakeWraps, "solver", severity, message);
    }

    /// <summary>The source with a transform so long that its wake does not wrap; null if none is within reach.</summary>
    private static FrequencyTapSource? LongEnough(
        CheckedStation station, ConvolutionChoice choice, FrequencyTapSource source, double peak)
    {
        // Where the user gave no resolution, ConvolutionChoice has already searched as far as it goes.
        if (choice.Solver.Resolution is null)
        {
            return null;
        }

        var grid = station.Grid;
        var binsToDecay = Math.Ceiling(ConvolutionChoice.DecayTimesKept * source.DecayTime / grid.Width);
        var leastLength = Math.Max(2.0 * source.Length(grid.Layout), binsToDecay);
        if (leastLength > ConvolutionChoice.LongestLength)
        {
            return null;
        }

        var firstTrial = source.WithLength((int)BitOperations.RoundUpToPowerOf2((uint)leastLength));
        foreach (var step in station.Beam.Trial.Doublings(firstTrial, ConvolutionChoice.LongestLength / 2))
        {
            // The station's peak is itself wrong while the wake wraps, so each trial is held to its own peak too.
            if (step.Change <= MostShare / 4 * Math.Min(peak, step.Peak))
            {
                return step.Source;
            }
        }

        return null;
    }

    /// <summary>How the sources of a convolution get an unlimited memory. Tables and walls have it unless a solver is named.</summary>
    private static string UsePoles(ConvolutionChoice choice) =>
        choice.Source.Sources.All(source => SolverRule.Unscaled(source) is ImpedanceTable or ResistiveWall)
            ? "leave Solver unset, which remembers every turn."
            : "describe the long-lived modes by resonators and leave their Solver unset, which remembers every turn.";

    /// <summary>In Hz.</summary>
    private static double Resolution(FrequencyTapSource source, BinGrid grid) => 1 / (source.Length(grid.Layout) * grid.Width);

    /// <summary>Whether the wake of earlier turns than the solver keeps still matters.</summary>
    private static Finding? TurnsLeftOut(CheckedStation station, ConvolutionChoice choice, double peak, double singlePeak)
    {
        var period = station.Beam.Passage.SincePrevious;
        var turnsKept = choice.Source.TurnsOn(station.Grid.Layout);
        var allowedVoltage = ConvolutionChoice.MemoryGoal * Math.Min(peak, singlePeak);
        var memory = station.Beam.Trial.Memory(choice.Source, allowedVoltage / 4);
        var shareLeftOut = memory.Last(sample => sample.Turns <= turnsKept).LeftOut / peak;
        var wakeLeft = Math.Exp(-(turnsKept + 1.0) * period / choice.Source.DecayTime);
        if (Math.Max(shareLeftOut, wakeLeft) <= MostShare)
        {
            return null;
        }

        var sufficient = memory.Where(sample => sample.LeftOut <= allowedVoltage);
        var turnsByTrial = sufficient.Select(sample => sample.Turns).FirstOrDefault(int.MaxValue);
        var turnsNeeded = Math.Max(turnsByTrial, choice.TurnsToDecay(period));
        string remedy;
        if (turnsNeeded >= int.MaxValue)
        {
            remedy = $"It lasts beyond {Format.Count(memory[^1].Turns, "turn")}: {UsePoles(choice)}";
        }
        else
        {
            var solver = choice.Source is FrequencyTapSource
                ? Solver.FrequencyDomain(choice.Solver.Resolution, (int)turnsNeeded)
                : Solver.TimeDomain((int)turnsNeeded);
            remedy = $"Set Solver = {solver}, or {UsePoles(choice)}";
        }

        var figure = shareLeftOut > MostShare
            ? $"those left out can add {Format.Percent(shareLeftOut)} of the peak voltage"
            : $"a resonator still has {Format.Percent(wakeLeft)} of its wake then";
        var message = $"The wake of {Name(station, choice)} is cut after {Format.Count(turnsKept, "earlier turn")}, " +
            $"but {figure}. {remedy}";
        return new Finding(WarningCode.WakeCut, "solver", Severity: turnsNeeded, message);
    }

    /// <summary>Whether a table stops before its wake has died out, at a delay at which there is beam.</summary>
    private static Finding? EarlyEnd(CheckedStation station, int index, WakeTable table)
    {
        var shareAtEnd = Math.Abs(table.Values[^1]) / table.Values.Max(Math.Abs);
        if (!(shareAtEnd > MostShare))
        {
            return null;
        }

        var end = table.Times[^1];
        var beamLength = LengthOfCore(station);
        string remedy;
        if (end < beamLength)
        {
            remedy = $"the beam is {Format.Quantity(beamLength, "s", 3)} long. " +
                $"Extend it to {Format.Quantity(1.01 * beamLength, "s", 3)}";
        }
        else if (end > station.Beam.Passage.SincePrevious - beamLength)
        {
            remedy = "earlier turns lie further back. Extend it until it has fallen below 1%";
        }
        else
        {
            // A table that covers the beam, and stops before the beam comes round again, is meant as a short-range wake.
            return null;
        }

        var message = $"{station.Name(index)} ends at {Format.Quantity(end, "s", 3)} " +
            $"with {Format.Percent(shareAtEnd)} of its largest value, but {remedy}, or fit resonators to it.";
        return new Finding(WarningCode.WakeCut, "table", Severity: shareAtEnd, message);
    }

    /// <summary>The time in s from the first bin of the beam's core to the last.</summary>
    private static double LengthOfCore(CheckedStation station)
    {
        var centres = station.Grid.Centres();
        var core = station.Beam.Core;
        return centres[Array.LastIndexOf(core, true)] - centres[Array.IndexOf(core, true)];
    }

    /// <summary>The sources of one convolution, as the user can find them.</summary>
    private static string Name(CheckedStation station, ConvolutionChoice choice)
    {
        var sources = choice.Source.Sources;
        var first = station.Sources.Index().First(entry => ReferenceEquals(entry.Item, sources[0]));
        var name = station.Name(first.Index);
        return sources.Count == 1 ? name : $"{name} and {Format.Count(sources.Count - 1, "more source")} with the same solver";
    }
}
