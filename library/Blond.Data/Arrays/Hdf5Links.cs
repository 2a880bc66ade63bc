using System.Collections;
using System.Reflection;
using PureHDF;

namespace Blond;

/// <summary>
/// An entry of an HDF5 group. A soft link has a path within the file, an external link another file, and a hard link
/// neither.
/// </summary>
internal sealed record Hdf5Link(string Name, string? Path = null, string? OtherFile = null)
{
    public bool IsHard => Path is null && OtherFile is null;
}

/// <summary>Lists the links of an HDF5 group without following them.</summary>
/// <remarks>
/// PureHDF follows each link as it lists a group, with no limit, and the stack overflow of a link that leads to itself cannot be caught.
/// It has no public way to look at a link first, so its private members are read here. Its version is pinned.
/// </remarks>
internal static class Hdf5Links
{
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static Hdf5Link[] Of(IH5Group group)
    {
        object[] messages = [.. Items(Get(Get(group, "Header"), "HeaderMessages")).Select(message => Get(message, "Data"))];
        if (messages.FirstOrDefault(message => Is(message, "SymbolTableMessage")) is { } symbolTable)
        {
            return [.. OfSymbolTable(group, symbolTable)];
        }

        // The newer kind of group keeps a few links in its header, and many in a heap.
        var info = messages.FirstOrDefault(message => Is(message, "LinkInfoMessage"))
            ?? throw new InvalidDataException("a group has no list of links");
        var isInHeader = (bool)Call(Get(Get(group, "Context"), "Superblock"), "IsUndefinedAddress", Get(info, "BTree2NameIndexAddress"));
        var links = isInHeader
            ? messages.Where(message => Is(message, "LinkMessage"))
            : Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", info));
        return [.. links.Select(OfMessage)];
    }

    /// <summary>Where a group lies in the file, which is the same by whichever link it was reached.</summary>
    public static ulong Address(IH5Group group) => (ulong)Get(Get(group, "Reference"), "Value");

    private static IEnumerable<Hdf5Link> OfSymbolTable(IH5Group group, object table)
    {
        var heap = Get(table, "LocalHeap");
        var decoderType = Method(table, "GetBTree1").GetParameters()[0].ParameterType;
        var tree = Call(table, "GetBTree1", Method(group, "DecodeGroupKey").CreateDelegate(decoderType, group));
        var nodes = Items(Call(group, "EnumerateSymbolTableNodes", tree));
        foreach (var entry in nodes.SelectMany(node => Items(Get(node, "GroupEntries"))))
        {
            var name = (string)Call(heap, "GetObjectName", Get(entry, "LinkNameOffset"));
            var cached = Get(entry, "ScratchPad");
            yield return Is(cached, "SymbolicLinkScratchPad")
                ? new(name, Path: (string)Call(heap, "GetObjectName", Get(cached, "LinkValueOffset")))
                : new(name);
        }
    }

    private static Hdf5Link OfMessage(object message)
    {
        var name = (string)Get(message, "LinkName");
        var target = Get(message, "LinkInfo");
        if (Is(target, "SoftLinkInfo"))
        {
            return new(name, Path: (string)Get(target, "Value"));
        }

        return Is(target, "ExternalLinkInfo") ? new(name, OtherFile: (string)Get(target, "FilePath")) : new(name);
    }

    private static bool Is(object? value, string typeName) => value?.GetType().Name == typeName;

    private static IEnumerable<object> Items(object list) => ((IEnumerable)list).Cast<object>();

    private static object Get(object owner, string property) => Call(owner, $"get_{property}");

    private static object Call(object owner, string method, params object[] arguments) =>
        Method(owner, method).Invoke(owner, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null)!;

    // A private method is found only on the type that declares it.
    private static MethodInfo Method(object owner, string name)
    {
        for (var type = owner.GetType(); type is not null; type = type.BaseType)
        {
            if (type.GetMethod(name, AnyMember | BindingFlags.DeclaredOnly) is { } method)
            {
                return method;
            }
        }

        throw new MissingMethodException(owner.GetType().Name, name);
    }
}
