using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The way of the phasors through the windows in one passage.</summary>
/// <remarks>
/// Threads share the bins, and each must know the phasors at its first. Those are found beforehand, by threads that share the modes
/// and leave the voltage out. Every phasor goes through the same operations as on one thread, so the bits are the same.
/// </remarks>
internal sealed partial class PhasorSolver
{
    /// <summary>For each thread, the phasors at its first bin, and later at its present one.</summary>
    private readonly List<Phasors> ofShares = [];

    /// <summary>For each thread, the phasors that it carries ahead.</summary>
    private readonly List<Phasors> carriedAhead = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var grid = passage.Grid;
        PrepareFor(passage);
        var live = recursion.Live;
        var team = BinTeam.Of(grid.Layout, passage.Threads, effort: 1 + live.Count / 4);
        BeginShares(team.Members);
        if (hasGuests)
        {
            AddGuestsTo(ofShares[0], grid.Centre(grid.Layout.Start), ref guests!.ToStart, sign: 1);
        }

        if (team.Members > 1 && live.Count > 0)
        {
            var ahead = team with { Members = Math.Min(team.Members, live.Count) };
            ahead.Run((Solver: this, Team: team), charge, [], static (job, share, charge, _) =>
                job.Solver.CarryAhead(job.Team, share.Place, charge));
        }

        team.Run(this, charge, voltage, static (solver, share, charge, voltage) => solver.AddVoltage(share, charge, voltage));
        present.Clear();
        present.Copy(ofShares[team.Members - 1], live);
        var end = grid.Layout.Windows[^1].End;
        presentEnd = grid.Layout.Closed ? (grid.Centre(end), charge[^1]) : (grid.Centre(end + 1), 0);
        if (hasGuests)
        {
            AddGuestsTo(present, presentEnd.Time, ref guests!.ToEnd, sign: -1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness)
    {
        PrepareFor(passage);
        BeginShares(members: 1);
        recursion.ClearLosses();
        var layout = passage.Grid.Layout;
        var products = (Ahead: 0.0, Own: 0.0, Behind: 0.0);
        foreach (var part in new BinShare(layout))
        {
            var own = charge.Slice(part.Window.Offset, part.Window.Bins);
            var felt = witness.Charge.Slice(part.Window.Offset, part.Window.Bins);
            var (before, after) = ChargesBeside(layout, part.Index, charge);
            products.Ahead += Spans.Dot(felt[..^1], own[1..]) + felt[^1] * after;
            products.Own += Spans.Dot(felt, own);
            products.Behind += Spans.Dot(felt[1..], own) + felt[0] * before;
            Carry(ofShares[0], recursion.Live, layout, part, charge, new PhasorRecursion.LossReader(recursion, felt));
        }

        for (var index = 0; index < witness.Sources.Length; index++)
        {
            var (first, count) = witness.Sources[index] is { } source ? modesOfSource.GetValueOrDefault(source) : default;
            for (var m = first; m < first + count; m++)
            {
                var (ahead, own, behind) = nearTapsOfModes[m];
                witness.Gains[index] -= recursion.LossTo(m) + ahead * products.Ahead + own * products.Own + behind * products.Behind;
            }
        }
    }

    /// <summary>The last window of a closed grid runs on into the coming turn.</summary>
    private static bool RunsOn(BinLayout layout, int window) => layout.Closed && window == layout.Windows.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PrepareFor(in Passage passage)
    {
        var grid = passage.Grid;
        Tune(passage.Ring);
        Prepare(grid);
        var silence = grid.Centre(grid.Layout.Start) - pastEnd.Time + passage.SincePrevious;
        if (silence != turnGapTime)
        {
            turnGapTime = silence;
            SetRotation(turnGap, silence);
        }
    }

    /// <summary>Gives each thread its phasors, and the first its values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginShares(int members)
    {
        while (ofShares.Count < members)
        {
            ofShares.Add(new Phasors(modes.Length));
            carriedAhead.Add(new Phasors(modes.Length));
        }

        ofShares[0].SetProduct(past, turnGap, recursion.Live);
    }

    /// <summary>Finds the phasors of one thread's modes at the first bin of every share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CarryAhead(BinTeam team, TeamPlace place, ReadOnlySpan<double> charge)
    {
        var groups = recursion.Live.RunOf(place);
        var phasors = carriedAhead[place.Member];
        phasors.Copy(ofShares[0], groups);
        for (var member = 1; member < team.Members; member++)
        {
            foreach (var part in team.ShareOf(member - 1))
            {
                Carry(phasors, groups, team.Layout, part, charge, default(PhasorRecursion.NoReader));
            }

            ofShares[member].Copy(phasors, groups);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVoltage(BinShare share, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var phasors = ofShares[share.Place.Member];
        foreach (var part in share)
        {
            var own = charge.Slice(part.Window.Offset, part.Window.Bins);
            var target = voltage.Slice(part.Window.Offset, part.Window.Bins);
            var (before, after) = ChargesBeside(share.Layout, part.Index, charge);
            AddNearBins(part, own, target, before, after);
            Carry(phasors, recursion.Live, share.Layout, part, charge, new PhasorRecursion.VoltageWriter(recursion, target));
        }
    }

    /// <summary>Carries phasors through a part of a window, and from its end on to the next window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Carry<TReader>(
        Phasors phasors, ModeGroups groups, BinLayout layout, WindowPart part, ReadOnlySpan<double> charge, TReader reader)
        where TReader : PhasorRecursion.IReader, allows ref struct
    {
        var own = charge.Slice(part.Window.Offset, part.Window.Bins);
        var before = ChargesBeside(layout, part.Index, charge).Before;
        recursion.Run(phasors, groups, part, own, before, feedLast: !RunsOn(layout, part.Index), reader);
        if (part.EndsWindow && part.Index < gapAfter.Length)
        {
            phasors.SetProduct(phasors, gaps[gapAfter[part.Index]], groups);
        }
    }

    /// <summary>The charges just outside a window. For the first bin of the coming turn, this turn's stands in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Before, double After) ChargesBeside(BinLayout layout, int window, ReadOnlySpan<double> charge) =>
        (window == 0 ? pastEnd.LastCharge : 0, RunsOn(layout, window) ? charge[0] : 0);

    /// <summary>The voltage of <see cref="nearTaps"/> in a part of a window, given the charges in the bins just outside the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNearBins(WindowPart part, ReadOnlySpan<double> charge, Span<double> voltage, double chargeBefore, double chargeAfter)
    {
        var (ahead, own, behind) = nearTaps;
        var endOfVectors = Math.Min(part.To, charge.Length - 1);
        var i = part.From;
        while (i < part.To)
        {
            if (i > 0 && i + Vector<double>.Count <= endOfVectors)
            {
                var loss = ahead * Vector.Create(charge[(i + 1)..])
                    + own * Vector.Create(charge[i..])
                    + behind * Vector.Create(charge[(i - 1)..]);
                var result = Vector.Create<double>(voltage[i..]) - loss;
                result.CopyTo(voltage[i..]);
                i += Vector<double>.Count;
            }
            else
            {
                var later = i + 1 < charge.Length ? charge[i + 1] : chargeAfter;
                var earlier = i > 0 ? charge[i - 1] : chargeBefore;
                voltage[i] -= ahead * later + own * charge[i] + behind * earlier;
                i++;
            }
        }
    }
}
