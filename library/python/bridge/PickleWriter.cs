using System.Runtime.CompilerServices;

namespace Blond.Python;

internal enum PickleTag : byte
{
    Null,
    Seen,
    Text,
    Callback,
    Typed,
}

/// <summary>Writes a description or a result field by field, for another process that has the same build of the libraries.</summary>
public sealed class PickleWriter
{
    private readonly Dictionary<object, int> seen = new(ReferenceEqualityComparer.Instance);
    private readonly List<object> sources = [];

    /// <summary>The <see cref="Callback.Source"/> of each Python function that was met. Python pickles those itself.</summary>
    public object[] Sources() => [.. sources];

    /// <summary>The fields of a type are known only to one build, which this identifies.</summary>
    internal static string Build => typeof(Ring).Module.ModuleVersionId.ToString();

    /// <summary>The bytes that <see cref="PickleReader"/> makes an equal object of.</summary>
    public byte[] Write(object value)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Build);
        Write(writer, value);
        return stream.ToArray();
    }

    private static void WriteBytes(BinaryWriter writer, Array primitives)
    {
        var bytes = new byte[Buffer.ByteLength(primitives)];
        Buffer.BlockCopy(primitives, 0, bytes, 0, bytes.Length);
        writer.Write(bytes);
    }

    private void Write(BinaryWriter writer, object? value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (value)
        {
            case null:
                writer.Write((byte)PickleTag.Null);
                break;
            case string text:
                writer.Write((byte)PickleTag.Text);
                writer.Write(text);
                break;
            case Callback callback:
                writer.Write((byte)PickleTag.Callback);
                sources.Add(callback.Source);
                break;
            case Simulation or TwoBeams or Beam or BeamSignals or IDisposable or IntPtr:
                throw new InputException(
                    $"A {value.GetType().Name} cannot be pickled or copied. Send the ring and the bunch, and make the simulation " +
                    "in the other process. A checkpoint carries the state of a simulation.");
            case not null when seen.TryGetValue(value, out var number):
                writer.Write((byte)PickleTag.Seen);
                writer.Write(number);
                break;
            default:
                seen.Add(value, seen.Count);
                writer.Write((byte)PickleTag.Typed);
                writer.Write(value.GetType().AssemblyQualifiedName!);

                // A recorded table refers to its simulation, and its copy does not.
                WriteContent(writer, value is Table table ? table.AsItIs() : value);
                break;
        }
    }

    private void WriteContent(BinaryWriter writer, object value)
    {
        var type = value.GetType();
        if (type.IsPrimitive)
        {
            WriteBytes(writer, Values.Typed(type, [value]));
        }
        else if (value is Array array)
        {
            WriteArray(writer, array);
        }
        else if (value is Delegate function)
        {
            writer.Write(function.Method.DeclaringType!.AssemblyQualifiedName!);
            writer.Write(function.Method.MetadataToken);
            Write(writer, function.Target);
        }
        else
        {
            foreach (var field in PickleReader.FieldsOf(type))
            {
                Write(writer, field.GetValue(value));
            }
        }
    }

    private void WriteArray(BinaryWriter writer, Array array)
    {
        for (var dimension = 0; dimension < array.Rank; dimension++)
        {
            writer.Write(array.GetLength(dimension));
        }

        if (array.GetType().GetElementType()!.IsPrimitive)
        {
            WriteBytes(writer, array);
            return;
        }

        foreach (var item in array)
        {
            Write(writer, item);
        }
    }
}
