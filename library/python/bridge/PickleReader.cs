using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond.Python;

/// <summary>Reads what <see cref="PickleWriter"/> wrote.</summary>
public sealed class PickleReader
{
    private readonly List<object?> seen = [];
    private readonly BinaryReader reader;
    private readonly Queue<Callback> callbacks;

    private PickleReader(BinaryReader reader, Callback[] callbacks)
    {
        this.reader = reader;
        this.callbacks = new Queue<Callback>(callbacks);
    }

    /// <summary>The object of these bytes, with a callback for each of <see cref="PickleWriter.Sources"/>.</summary>
    public static object Read(byte[] bytes, Callback[] callbacks)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadString() != PickleWriter.Build)
        {
            throw new InputException(
                "This pickle was made by another build of blond_ws. Install the same wheel on both sides, " +
                "and store results as Parquet tables or checkpoints.");
        }

        return new PickleReader(reader, callbacks).Read()!;
    }

    /// <summary>Reflection promises no order, but the writer and the reader need the same.</summary>
    internal static IEnumerable<FieldInfo> FieldsOf(Type type) => OwnCopies.FieldsOf(type).OrderBy(field => field.MetadataToken);

    private object? Read() => (PickleTag)reader.ReadByte() switch
    {
        PickleTag.Null => null,
        PickleTag.Text => reader.ReadString(),
        PickleTag.Callback => callbacks.Dequeue(),
        PickleTag.Seen => seen[reader.ReadInt32()],
        _ => ReadTyped(ReadType()),
    };

    private Type ReadType() => Type.GetType(reader.ReadString(), throwOnError: true)!;

    private object ReadTyped(Type type)
    {
        var number = seen.Count;
        seen.Add(null);
        if (type.IsPrimitive)
        {
            return seen[number] = ReadBytes(Array.CreateInstance(type, 1)).GetValue(0)!;
        }

        if (type.IsArray)
        {
            return seen[number] = ReadArray(type);
        }

        if (type.IsSubclassOf(typeof(Delegate)))
        {
            return seen[number] = ReadDelegate(type);
        }

        // The object is known before its fields are read, since they may lead back to it.
        var value = seen[number] = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in FieldsOf(type))
        {
            field.SetValue(value, Read());
        }

        return value;
    }

    private Array ReadArray(Type type)
    {
        int[] lengths = [.. Enumerable.Range(0, type.GetArrayRank()).Select(_ => reader.ReadInt32())];
        var array = Array.CreateInstanceFromArrayType(type, lengths);
        if (type.GetElementType()!.IsPrimitive)
        {
            return ReadBytes(array);
        }

        for (var index = 0; index < array.Length; index++)
        {
            array.SetValue(Read(), index);
        }

        return array;
    }

    private Array ReadBytes(Array primitives)
    {
        var bytes = reader.ReadBytes(Buffer.ByteLength(primitives));
        Buffer.BlockCopy(bytes, 0, primitives, 0, bytes.Length);
        return primitives;
    }

    private Delegate ReadDelegate(Type type)
    {
        var owner = ReadType();
        var token = reader.ReadInt32();
        var method = owner.GetTypeInfo().DeclaredMethods.Single(method => method.MetadataToken == token);
        return Read() is { } target ? method.CreateDelegate(type, target) : method.CreateDelegate(type);
    }
}
