using System.Collections.Concurrent;
using System.Diagnostics;

namespace Blond;

/// <summary>Follows what one simulation of a study depends on, from call to call.</summary>
/// <remarks>
/// The script may change a variable between two runs, so each call has the facts that are new since the call before.
/// If the user's code changes such a variable during a call, that is hidden state, which no checkpoint holds.
/// </remarks>
internal sealed class Dependencies
{
    /// <summary>Watching is given up once it has taken this many seconds beyond <see cref="LargestShare"/>.</summary>
    private const double FreeSeconds = 2;

    /// <summary>The share of the tracking's time that watching may take.</summary>
    private const double LargestShare = 0.5;

    /// <summary>Watching is never given up within so many calls. They set a simulation up, and say nothing of its runs' length.</summary>
    private const int FreeCalls = 1000;

    private readonly ReachWatch watch;
    private readonly ConcurrentDictionary<StudyInput, string> inputs = [];
    private double secondsWatching;
    private bool hasGivenUp;

    public Dependencies(DescribedValues description)
    {
        watch = new ReachWatch(History);
        AtStart = new Fingerprint(description.Values.Facts);
        AtStart.Update(watch.Update(description.Parts) ?? new Fingerprint());
        History.Add("start", AtStart);
        Copies = new CopyWatch(History);
        AtStart.Set(CopyWatch.FactName, Copies.Changes);
        Present = new Fingerprint(AtStart.Facts);
    }

    public History History { get; } = new();

    public CopyWatch Copies { get; }

    /// <summary>The facts with which the simulation was made.</summary>
    public Fingerprint AtStart { get; }

    /// <summary>The latest value of every fact so far.</summary>
    public Fingerprint Present { get; }

    /// <summary>Counts the calls before which the script has changed a value.</summary>
    public int Epoch { get; private set; }

    /// <summary>Whether any function or object of the user's takes part.</summary>
    public bool HasCode => watch.Parts.Count > 0;

    public IReadOnlyList<string> VariablesAssigned => watch.Latest.VariablesAssigned;

    /// <summary>The parameters and files that the code has read during the calls so far, each with the hash of its value.</summary>
    public IReadOnlyList<(StudyInput Input, string Hash)> Inputs
    {
        get
        {
            var pairs = inputs.Select(entry => (Input: entry.Key, Hash: entry.Value));
            return [.. pairs.OrderBy(pair => pair.Input.ToString(), StringComparer.Ordinal)];
        }
    }

    /// <summary>The facts that are new with a call; null if there are none.</summary>
    /// <param name="call">The call.</param>
    /// <param name="argument">The probe, action or bunches that it hands over, if any.</param>
    public Fingerprint? BeforeCall(Call call, DescribedValues? argument)
    {
        var start = Stopwatch.GetTimestamp();
        var changes = hasGivenUp ? null : watch.Update(argument?.Parts ?? []);
        if (!hasGivenUp && Copies.TakeChanges())
        {
            changes ??= new Fingerprint();
            changes.Set(CopyWatch.FactName, Copies.Changes);
        }

        // A fact with a new name only comes into reach. One with a known name has been changed by the script.
        if (changes is not null && changes.Facts.Keys.Any(Present.Facts.ContainsKey))
        {
            Epoch++;
        }

        if (argument is not null)
        {
            changes ??= new Fingerprint();
            changes.Update(argument.Values);
        }

        if (changes is not null)
        {
            Present.Update(changes);
        }

        History.Add(Invariant($"{call.Kind} {call.Arguments.Text} {call.Arguments.Number}"), changes);
        if (HasCode)
        {
            secondsWatching += Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return changes;
    }

    /// <summary>The name of a value that the script has changed since the latest call; null if there is none.</summary>
    public string? ChangedSinceCall()
    {
        if (hasGivenUp)
        {
            return null;
        }

        return Copies.HasChanged ? CopyWatch.FactName : watch.Peek()?.Facts.Keys.First();
    }

    /// <summary>Says why a checkpoint would miss some state, if the user's code has changed a value since the call began.</summary>
    public string? FindHiddenState()
    {
        if (hasGivenUp)
        {
            return null;
        }

        var start = Stopwatch.GetTimestamp();
        var changed = watch.Update()?.Facts.Keys.First();
        Copies.PassOverChanges();
        secondsWatching += Stopwatch.GetElapsedTime(start).TotalSeconds;
        return changed is null ? null : Explain(changed);
    }

    /// <summary>Gives up watching, and says why, if that has come to cost about as much as the tracking.</summary>
    public string? GiveUpIfCostly(double secondsTracking)
    {
        var secondsAllowed = FreeSeconds + LargestShare * secondsTracking;
        if (hasGivenUp || History.Length < FreeCalls || secondsWatching < secondsAllowed)
        {
            return null;
        }

        const string remedy = "Make fewer and longer runs, with Every for what happens between them";
        hasGivenUp = true;
        History.AddUnknown("the values that its code reads were too costly to follow", remedy);
        return $"comparing the values that its code reads at every call would take longer than the tracking. {remedy}";
    }

    /// <summary>Until the result is disposed, notes what the user's code gets from <c>Param</c> and <c>Read</c>.</summary>
    /// <returns>Null if that code calls neither.</returns>
    public IDisposable? Listen()
    {
        if (!watch.Latest.ReadsRecordedInputs)
        {
            return null;
        }

        var outer = RunContext.Current;
        void Heard(StudyInput input)
        {
            outer.InputRead?.Invoke(input);
            Consult(input);
        }

        var listening = outer with { InputRead = Heard };
        return listening.Enter();
    }

    /// <summary>The hash of an input's value, which from now on counts as read.</summary>
    public string Consult(StudyInput input)
    {
        if (inputs.TryGetValue(input, out var known))
        {
            return known;
        }

        var hash = RunContext.Current.Observer?.Consult(input) ?? "";
        if (inputs.TryAdd(input, hash))
        {
            History.AddInput(input, hash);
        }

        return hash;
    }

    /// <summary>The reason, with its remedy, why a change of the fact with this name stands in the way of checkpoints.</summary>
    private string Explain(string changed)
    {
        bool Holds(UsersPart part) => part.Value is not Delegate && changed.StartsWith(part.Path + ".", StringComparison.Ordinal);
        var owner = watch.Parts.FirstOrDefault(Holds);
        if (owner is null)
        {
            return $"its own code changes {changed}, which a checkpoint cannot restore. " +
                "Keep such state in a knob, or in the fields of a class that implements IStateful";
        }

        // Cavity loops and bunch feedbacks are never copied or saved, so IStateful would not help them.
        var isHandedItsState = owner.Value is CavityLoop or BunchFeedback;
        var remedy = isHandedItsState ? "Keep what it remembers in the state that Update is given" : "Let it implement IStateful";
        return $"{owner.Path}, a {CodeNames.Plain(owner.Value.GetType())}, has changed its own fields. {remedy}";
    }
}
