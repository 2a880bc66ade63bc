using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Blond;

/// <summary>A function or a type of the user's, as compiled: its hash, and all that it refers to.</summary>
/// <remarks>
/// Compiled code has no comments and no layout, and it spells out what the source leaves implicit: constants, overloads, operators and conversions.
/// The lambdas, local functions and iterators inside a function are part of its unit.
/// </remarks>
internal sealed class CodeUnit
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<MemberInfo, CodeUnit> Known = [];

    private readonly CodeNames names = new();
    private readonly List<string> text = [];
    private readonly HashSet<MemberInfo> mentioned = [];
    private readonly Queue<MethodBase> unread = [];
    private readonly List<MemberInfo> uses = [];
    private readonly List<FieldInfo> fields = [];
    private readonly HashSet<FieldInfo> assigned = [];
    private readonly List<string> environmentVariables = [];
    private readonly List<(OutsideInput Input, string Way)> inputs = [];
    private readonly List<Module> packages = [];

    private CodeUnit(MemberInfo member)
    {
        mentioned.Add(member);
        if (member is Type type)
        {
            ReadType(type);
        }
        else
        {
            unread.Enqueue((MethodBase)member);
        }

        while (unread.TryDequeue(out var method))
        {
            ReadMethod(method);
        }

        Hash = Fact.HashOf(text);
        text.Clear();
    }

    public string Hash { get; }

    /// <summary>The user's named functions and types that it can call or make. Each is a unit of its own.</summary>
    public IReadOnlyList<MemberInfo> Uses => uses;

    /// <summary>The user's fields that it reads or writes. The variables of a script, and those that a lambda captures, are fields too.</summary>
    public IReadOnlyList<FieldInfo> Fields => fields;

    /// <summary>Those of <see cref="Fields"/> that it assigns to.</summary>
    public IReadOnlySet<FieldInfo> Assigned => assigned;

    /// <summary>The environment variables that it reads by a constant name.</summary>
    public IReadOnlyList<string> EnvironmentVariables => environmentVariables;

    /// <summary>Its other inputs, each with the method by which it comes.</summary>
    public IReadOnlyList<(OutsideInput Input, string Way)> Inputs => inputs;

    public IReadOnlyList<Module> Packages => packages;

    /// <summary>Whether it calls <c>Param</c> or <c>Read</c>.</summary>
    public bool ReadsRecordedInputs { get; private set; }

    /// <summary>The constructor by which it makes a distribution of Math.NET's without a seed; null if it makes none.</summary>
    public string? UnseededDistribution { get; private set; }

    /// <inheritdoc cref="OutsideInput.DrawsFromDistribution"/>
    public bool DrawsFromDistribution { get; private set; }

    public static CodeUnit Of(MemberInfo member) => Known.GetOrAdd(CodeNames.Definition(member), definition => new CodeUnit(definition));

    /// <summary>The methods that other code can call without naming them: through an interface or a base class, or as the library reads a row.</summary>
    private static IEnumerable<MethodBase> CalledFromOutside(Type type)
    {
        var implementing = type.IsInterface ? [] : type.GetInterfaces().SelectMany(contract => type.GetInterfaceMap(contract).TargetMethods).ToHashSet();
        var getters = type.GetProperties(BindingFlags.Instance | BindingFlags.Public).Select(property => property.GetMethod).ToHashSet();
        var methods = type.GetMethods(Declared).Where(method => method.IsVirtual || implementing.Contains(method) || getters.Contains(method));
        var constructors = type.GetConstructors(Declared).Where(constructor => !constructor.IsStatic && constructor.GetParameters().Length == 0);
        return methods.Concat<MethodBase>(constructors).OrderBy(method => method.Name, StringComparer.Ordinal).ThenBy(method => method.MetadataToken);
    }

    private void ReadType(Type type)
    {
        text.Add(names.Of(type));
        foreach (var parent in type.GetInterfaces().Prepend(type.BaseType).OfType<Type>())
        {
            text.Add(names.Of(parent));
            Mention(parent);
        }

        if (type.IsEnum)
        {
            text.AddRange(type.GetFields(BindingFlags.Public | BindingFlags.Static).Select(member => Invariant($"{member.Name}={member.GetRawConstantValue()}")));
        }

        foreach (var method in CalledFromOutside(type))
        {
            text.Add(names.Of(method));
            Mention(method);
        }
    }

    private void ReadMethod(MethodBase method)
    {
        text.Add(names.Of(method));
        var body = method.GetMethodBody();
        foreach (var local in body?.LocalVariables ?? [])
        {
            text.Add(names.Of(local.LocalType));
        }

        foreach (var clause in body?.ExceptionHandlingClauses ?? [])
        {
            var caught = clause.Flags == ExceptionHandlingClauseOptions.Clause ? names.Of(clause.CatchType!) : "";
            text.Add(Invariant($"{clause.Flags} {clause.TryOffset} {clause.TryLength} {clause.HandlerOffset} {clause.HandlerLength} {caught}"));
        }

        object? previousOperand = null;
        var isAfterNull = false;
        foreach (var instruction in Instruction.AllOf(method))
        {
            text.Add(instruction.Code.Name!);
            ReadOperand(instruction, instruction.IsJumpedTo ? null : previousOperand as string);

            // A generator that is left out is null, and the callee then takes one without a seed.
            if (isAfterNull && instruction.Operand is MethodBase callee && callee.GetParameters() is [.., var last] && last.ParameterType == typeof(Random))
            {
                inputs.Add((OutsideInput.Random, CodeNames.Shown(callee)));
            }

            previousOperand = instruction.Operand;
            isAfterNull = instruction.Code == OpCodes.Ldnull;
        }
    }

    /// <param name="instruction">The instruction.</param>
    /// <param name="lastArgument">If it is a call, its last argument, provided that this is a constant text.</param>
    private void ReadOperand(Instruction instruction, string? lastArgument)
    {
        if (instruction.Operand is not MemberInfo member)
        {
            text.Add(instruction.Operand as string ?? Convert.ToHexString((byte[])instruction.Operand));
            return;
        }

        text.Add(names.Of(member));
        if (member is MethodInfo { Name: nameof(Environment.GetEnvironmentVariable) } && member.DeclaringType == typeof(Environment) && lastArgument is not null)
        {
            environmentVariables.Add(lastArgument);
            return;
        }

        Mention(member);
        if (instruction.Code == OpCodes.Stfld || instruction.Code == OpCodes.Stsfld)
        {
            assigned.Add(CodeNames.Definition((FieldInfo)member));
        }
    }

    private void Mention(MemberInfo member)
    {
        if (member is Type type)
        {
            MentionType(type);
            return;
        }

        // The type of a static function is only a place to keep it.
        if (member is not (MethodBase { IsStatic: true } or FieldInfo { IsStatic: true }) || member.DeclaringType!.IsGenericType)
        {
            MentionType(member.DeclaringType!);
        }

        if (member is MethodBase method && !member.DeclaringType!.IsArray)
        {
            MentionMethod(method);
        }
        else if (member is FieldInfo field && CodeOwners.Of(field) == CodeOwner.User && mentioned.Add(CodeNames.Definition(field)))
        {
            fields.Add(CodeNames.Definition(field));
        }
    }

    private void MentionMethod(MethodBase method)
    {
        foreach (var argument in method.IsGenericMethod ? method.GetGenericArguments() : [])
        {
            MentionType(argument);
        }

        var definition = CodeNames.Definition(method);
        if (CodeNames.IsAnonymous(method.DeclaringType!) || !mentioned.Add(definition))
        {
            return;
        }

        ReadsRecordedInputs |= OutsideInput.IsRecorded(definition);
        DrawsFromDistribution |= OutsideInput.DrawsFromDistribution(definition);
        if (OutsideInput.Of(definition) is { } input)
        {
            if (OutsideInput.MakesDistribution(definition))
            {
                UnseededDistribution ??= CodeNames.Shown(definition);
            }
            else
            {
                inputs.Add((input, CodeNames.Shown(definition)));
            }
        }

        switch (CodeOwners.Of(definition))
        {
            case CodeOwner.Package:
                packages.Add(definition.Module);
                break;
            case CodeOwner.User when CodeNames.IsGenerated(definition):
                unread.Enqueue(definition);
                break;
            case CodeOwner.User:
                uses.Add(definition);
                break;
        }
    }

    private void MentionType(Type type)
    {
        foreach (var part in type.HasElementType ? [type.GetElementType()!] : type.GenericTypeArguments)
        {
            MentionType(part);
        }

        var isDeclared = !type.HasElementType && !type.IsGenericParameter && !type.IsFunctionPointer;
        if (!isDeclared || CodeOwners.Of(type) != CodeOwner.User || CodeNames.IsScript(type) || CodeNames.IsAnonymous(type))
        {
            return;
        }

        var definition = CodeNames.Definition(type);
        if (!mentioned.Add(definition))
        {
            return;
        }

        if (!CodeNames.IsGenerated(definition))
        {
            uses.Add(definition);
            return;
        }

        // The body of an iterator or an async function is the virtual methods of a generated class.
        foreach (var method in definition.GetMethods(Declared).Where(method => method.IsVirtual).OrderBy(method => method.MetadataToken))
        {
            MentionMethod(method);
        }
    }
}
