using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Blond;

/// <summary>A function or a type of the user's, as compiled: its hash, and all that it refers to.</summary>
/// <remarks>
/// Compiled code has no comments and no layout.
/// It spells out what the source leaves implicit: constants, overloads, operators and conversions.
/// The lambdas, local functions and iterators inside a function are part of its unit.
/// </remarks>
internal sealed class CodeUnit
{
    /// <summary>Selects every member that a type declares itself.</summary>
    public const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<MemberInfo, CodeUnit> Known = [];

    private readonly CodeNames names = new();

    /// <summary>The code written out word by word, of which <see cref="Hash"/> is taken.</summary>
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

    /// <summary>The user's fields that it reads or writes.</summary>
    /// <remarks>The variables of a script, and those that a lambda captures, are fields too.</remarks>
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

    public static CodeUnit Of(MemberInfo member) =>
        Known.GetOrAdd(CodeNames.Definition(member), definition => new CodeUnit(definition));

    /// <summary>The methods that other code can call without naming them, in a fixed order.</summary>
    /// <remarks>Such calls go through an interface or a base class, or through reflection, as when the library reads a row.</remarks>
    private static IEnumerable<MethodBase> CalledFromOutside(Type type)
    {
        var contracts = type.IsInterface ? [] : type.GetInterfaces();
        var implementing = contracts.SelectMany(contract => type.GetInterfaceMap(contract).TargetMethods).ToHashSet();
        var properties = type.GetProperties(BindingFlags.Instance | BindingFlags.Public);
        var getters = properties.Select(property => property.GetMethod).ToHashSet();

        var methods = type.GetMethods(Declared)
            .Where(method => method.IsVirtual || implementing.Contains(method) || getters.Contains(method));
        var constructors = type.GetConstructors(Declared)
            .Where(constructor => !constructor.IsStatic && constructor.GetParameters().Length == 0);
        return methods.Concat<MethodBase>(constructors)
            .OrderBy(method => method.Name, StringComparer.Ordinal)
            .ThenBy(method => method.MetadataToken);
    }

    private static bool TakesGeneratorLast(MethodBase method) =>
        method.GetParameters() is [.., var last] && last.ParameterType == typeof(Random);

    private static bool IsGetEnvironmentVariable(MemberInfo member) =>
        member is MethodInfo { Name: nameof(Environment.GetEnvironmentVariable) } && member.DeclaringType == typeof(Environment);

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
            foreach (var member in type.GetFields(BindingFlags.Public | BindingFlags.Static))
            {
                text.Add(Invariant($"{member.Name}={member.GetRawConstantValue()}"));
            }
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
            var extent = Invariant($"{clause.TryOffset} {clause.TryLength} {clause.HandlerOffset} {clause.HandlerLength}");
            text.Add($"{clause.Flags} {extent} {caught}");
        }

        ReadInstructions(method);
    }

    private void ReadInstructions(MethodBase method)
    {
        object? previousOperand = null;
        var isAfterNull = false;
        foreach (var instruction in Instruction.AllOf(method))
        {
            text.Add(instruction.Code.Name!);

            // A call's last argument is loaded just before it, unless a jump can arrive with another value.
            var lastArgument = instruction.IsJumpedTo ? null : previousOperand as string;
            ReadOperand(instruction, lastArgument);

            // An optional Random that is left out is passed as null, and the callee then takes a generator without a seed.
            if (isAfterNull && instruction.Operand is MethodBase callee && TakesGeneratorLast(callee))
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
        if (IsGetEnvironmentVariable(member) && lastArgument is not null)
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

    /// <summary>Notes that the code refers to a member, and so depends on it.</summary>
    private void Mention(MemberInfo member)
    {
        if (member is Type type)
        {
            MentionType(type);
            return;
        }

        // A static member does not depend on the rest of its type, which is only a place to keep it.
        var isStatic = member is MethodBase { IsStatic: true } or FieldInfo { IsStatic: true };
        if (!isStatic || member.DeclaringType!.IsGenericType)
        {
            MentionType(member.DeclaringType!);
        }

        if (member is MethodBase method && !member.DeclaringType!.IsArray)
        {
            MentionMethod(method);
        }
        else if (member is FieldInfo field && CodeOwners.Of(field) == CodeOwner.User)
        {
            var definition = CodeNames.Definition(field);
            if (mentioned.Add(definition))
            {
                fields.Add(definition);
            }
        }
    }

    private void MentionMethod(MethodBase method)
    {
        var typeArguments = method.IsGenericMethod ? method.GetGenericArguments() : [];
        foreach (var argument in typeArguments)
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
        foreach (var part in CodeNames.TypesWithin(type))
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
        var virtualMethods = definition.GetMethods(Declared).Where(method => method.IsVirtual);
        foreach (var method in virtualMethods.OrderBy(method => method.MetadataToken))
        {
            MentionMethod(method);
        }
    }
}
