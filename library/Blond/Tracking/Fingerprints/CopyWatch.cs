using System.Reflection;

namespace Blond;

/// <summary>Follows the objects that <see cref="Simulation.CopyOf"/> has handed to a script, through which it can change a simulation without a call.</summary>
internal sealed class CopyWatch(History history)
{
    public const string FactName = "what the script sets in the objects of CopyOf";

    private const string PathStart = "the copy of ";

    private readonly ReachWatch watch = new(history);
    private readonly List<(IStateful Original, IStateful Copy)> handedOut = [];
    private bool hasChanged;

    /// <summary>Stands for all the changes that the script has made so far.</summary>
    public Fact Changes { get; private set; } = Fact.Hidden("changes");

    /// <summary>Whether the script has changed a copy since <see cref="TakeChanges"/>.</summary>
    public bool HasChanged => hasChanged || ChangesIn(watch.Peek()).Count > 0;

    public void Add(IStateful original, IStateful copy, bool toScript)
    {
        if (!handedOut.Exists(pair => ReferenceEquals(pair.Copy, copy)))
        {
            handedOut.Add((original, copy));
        }

        if (toScript && !watch.Parts.Any(part => ReferenceEquals(part.Value, copy)))
        {
            NoteChanges();
            watch.Update(new UsersPart(Invariant($"{PathStart}object {watch.Parts.Count}"), copy));
        }
    }

    /// <summary>To be called before the simulation works on its copies. What has changed until now, the script has changed.</summary>
    public void NoteChanges()
    {
        if (ChangesIn(watch.Update()) is { Count: > 0 } changed)
        {
            Changes = Fact.Hidden("changes", Changes.Hash, new Fingerprint(changed).Hash);
            hasChanged = true;
        }
    }

    /// <summary>To be called after the simulation has worked on them.</summary>
    public void PassOverChanges() => watch.Update();

    /// <summary>Whether the script has changed a copy since the last time that this was asked.</summary>
    public bool TakeChanges()
    {
        NoteChanges();
        var had = hasChanged;
        hasChanged = false;
        return had;
    }

    /// <summary>Names a member that an action or the script can see, and that a checkpoint would not bring back; null if there is none.</summary>
    public string? FindUnsaved()
    {
        foreach (var (original, copy) in handedOut)
        {
            var restored = new OwnCopies().Of(original);
            using var state = new MemoryStream();
            using var writer = new BinaryWriter(state);
            copy.Save(writer);
            writer.Flush();
            state.Position = 0;
            using var reader = new BinaryReader(state);
            restored.Restore(reader);
            if (OwnCopies.FieldsOf(copy.GetType()).Where(IsVisible).FirstOrDefault(field => HashOf(field, copy) != HashOf(field, restored)) is { } lost)
            {
                return $"{CodeNames.Plain(copy.GetType())}.{CodeNames.Plain(lost)} has changed in the object of CopyOf, but Save and Restore leave it out. Add it there";
            }
        }

        return null;
    }

    // The code of a copy may read variables of the script too, which are followed elsewhere.
    private static List<KeyValuePair<string, Fact>> ChangesIn(Fingerprint? changes) =>
        changes is null ? [] : [.. changes.Facts.Where(fact => fact.Key.StartsWith(PathStart, StringComparison.Ordinal))];

    private static bool IsVisible(FieldInfo field) => !field.IsPrivate || field.DeclaringType!.GetProperty(CodeNames.Plain(field)) is not null;

    private string HashOf(FieldInfo field, object owner) => new Reach([new UsersPart("value", new[] { field.GetValue(owner) })], history).Fingerprint.Hash;
}
