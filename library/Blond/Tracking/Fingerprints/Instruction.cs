using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Emit;

namespace Blond;

/// <summary>One instruction of a compiled method, in the intermediate language of .NET (ECMA-335, partition III).</summary>
/// <param name="Code">What it does.</param>
/// <param name="Operand">The <see cref="MemberInfo"/> or the text that it names, or else the bytes of its operand.</param>
/// <param name="IsJumpedTo">Whether it can be reached from elsewhere than the instruction before it.</param>
internal readonly record struct Instruction(OpCode Code, object Operand, bool IsJumpedTo)
{
    private const byte PrefixOfLongCodes = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    /// <summary>The instructions of a method; none if it has no body.</summary>
    public static List<Instruction> AllOf(MethodBase method)
    {
        var bytes = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        List<(int Start, OpCode Code, object Operand)> found = [];
        HashSet<int> jumpedTo = [];
        var position = 0;
        while (position < bytes.Length)
        {
            var start = position;
            var isLong = bytes[position] == PrefixOfLongCodes;
            var value = isLong ? BinaryPrimitives.ReadInt16BigEndian(bytes.AsSpan(position)) : bytes[position];
            var code = Codes[value];
            position += code.Size;

            var operandSize = OperandSize(code, bytes.AsSpan(position));
            var operand = bytes[position..(position + operandSize)];
            position += operandSize;

            // A jump counts from the end of its instruction.
            foreach (var distance in JumpDistances(code, operand))
            {
                jumpedTo.Add(position + distance);
            }

            found.Add((start, code, Resolve(method, code, operand)));
        }

        return found.ConvertAll(entry => new Instruction(entry.Code, entry.Operand, jumpedTo.Contains(entry.Start)));
    }

    private static int OperandSize(OpCode code, ReadOnlySpan<byte> rest) => code.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + 4 * BinaryPrimitives.ReadInt32LittleEndian(rest),
        _ => 4,
    };

    private static IEnumerable<int> JumpDistances(OpCode code, byte[] operand) => code.OperandType switch
    {
        OperandType.ShortInlineBrTarget => [(sbyte)operand[0]],
        OperandType.InlineBrTarget => [BinaryPrimitives.ReadInt32LittleEndian(operand)],

        // A switch has the number of its cases, and then a distance for each.
        OperandType.InlineSwitch => operand.Chunk(4).Skip(1).Select(distance => BinaryPrimitives.ReadInt32LittleEndian(distance)),
        _ => [],
    };

    private static object Resolve(MethodBase method, OpCode code, byte[] operand)
    {
        switch (code.OperandType)
        {
            case OperandType.InlineString:
                return method.Module.ResolveString(BinaryPrimitives.ReadInt32LittleEndian(operand));
            case OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok:
                var typeArguments = method.DeclaringType?.GetGenericArguments();
                var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
                var token = BinaryPrimitives.ReadInt32LittleEndian(operand);
                return method.Module.ResolveMember(token, typeArguments, methodArguments)!;
            default:
                return operand;
        }
    }
}
