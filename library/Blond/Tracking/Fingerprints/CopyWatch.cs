using System.Reflection;

namespace Blond;

/// <summary>Follows the objects that <see cref="Simulation.CopyOf"/> has handed to a script.</summary>
/// <remarks>Through them the script can change a simulation without a call.</remarks>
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

    /// <param name="original">The user's object.</param>
    /// <param name="copy">The simulation's copy of it.</param>
    /// <param name="toScript">Whether the script itself gets the copy, and not an action during a run.</param>
    public void Add(IStateful original, IStateful copy, bool toScript)
    {
        if (!handedOut.Exists(pair => ReferenceEquals(pair.Copy, copy)))
        {
            handedOut.Add((original, copy));
        }

        if (toScript && !watch.Parts.Any(part => ReferenceEquals(part.Value, copy)))
        {
            NoteChanges();
            var path = Invariant($"{PathStart}object {watch.Parts.Count}");
            watch.Update(new UsersPart(path, copy));
        }
    }

    /// <summary>To be called before the simulation works on its copies. Any change until now is the script's.</summary>
    public void NoteChanges()
    {
        var changed = ChangesIn(watch.Update());
        if (changed.Count > 0)
        {
            Changes = Fact.Hidden("changes", Changes.Hash, new Fingerprint(changed).Hash);
            hasChanged = true;
        }
    }

    /// <summary>To be called after the simulation has worked on its copies, so that its changes do not count as the script's.</summary>
    public void PassOverChanges() => watch.Update();

    /// <summary>Whether the script has changed a copy since the last time that this was asked.</summary>
    public bool TakeChanges()
    {
        NoteChanges();
        var hadChanged = hasChanged;
        hasChanged = false;
        return hadChanged;
    }

    /// <summary>Names a member that an action or the script can see, and that a checkpoint would not bring back.</summary>
    /// <returns>A reason with its remedy; null if there is no such member.</returns>
    public string? FindUnsaved()
    {
        foreach (var (original, copy) in handedOut)
        {
            var restored = SavedAndRestored(original, copy);
            foreach (var field in OwnCopies.FieldsOf(copy.GetType()).Where(IsVisible))
            {
                if (HashOf(field, copy) != HashOf(field, restored))
                {
                    var member = $"{CodeNames.Plain(copy.GetType())}.{CodeNames.Plain(field)}";
                    return $"{member} has changed in the object of CopyOf, but Save and Restore leave it out. Add it there";
                }
            }
        }

        return null;
    }

    /// <summary>What a resumed run would have in place of the copy: a new copy of the original, with the saved state.</summary>
    private static IStateful SavedAndRestored(IStateful original, IStateful copy)
    {
        var restored = new OwnCopies().Of(original);
        using var state = new MemoryStream();
        using var writer = new BinaryWriter(state);
        copy.Save(writer);
        writer.Flush();

        state.Position = 0;
        using var reader = new BinaryReader(state);
        restored.Restore(reader);
        return restored;
    }

    /// <summary>The changes within the copies themselves.</summary>
    /// <remarks>The code of a copy may read variables of the script too, but <see cref="Dependencies"/> follows those.</remarks>
    private static List<KeyValuePair<string, Fact>> ChangesIn(Fingerprint? changes) =>
        changes is null ? [] : [.. changes.Facts.Where(fact => fact.Key.StartsWith(PathStart, StringComparison.Ordinal))];

    /// <summary>Whether code outside the class can read the field, directly or through a property of its name.</summary>
    private static bool IsVisible(FieldInfo field) =>
        !field.IsPrivate || field.DeclaringType!.GetProperty(CodeNames.Plain(field)) is not null;

    private string HashOf(FieldInfo field, object owner)
    {
        // In an array, since the value may be null.
        var part = new UsersPart("value", new[] { field.GetValue(owner) });
        return new Reach([part], history).Fingerprint.Hash;
    }
}
