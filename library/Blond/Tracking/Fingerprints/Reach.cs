using System.Reflection;

namespace Blond;

/// <summary>All that some functions and objects of the user's can reach now: their code, and the values that this code reads.</summary>
/// <remarks>
/// This file follows the code, and Reach.Values.cs the values. Each leads to the other, since a value may be a function.
/// </remarks>
internal sealed partial class Reach : ValueWalk
{
    private readonly History? own;
    private readonly Dictionary<MemberInfo, string> labels = [];

    /// <summary>The names in use. It starts with those of a simulation's description, so that no variable takes their paths.</summary>
    private readonly HashSet<string> labelsTaken = ["Ring", "Bunches", "Options"];
    private readonly HashSet<MemberInfo> membersAdded = [];

    /// <summary>A quick test for each value that can change, which is true while the value is as it was.</summary>
    private readonly List<Func<bool>> stillHolds = [];
    private readonly List<string> variablesAssigned = [];

    /// <summary>The first function that makes a distribution of Math.NET's without a seed, and the constructor that it calls.</summary>
    private (string Function, string Constructor)? unseededDistribution;
    private bool drawsFromDistribution;

    /// <param name="parts">Where to start.</param>
    /// <param name="own">The history of the simulation that runs this code, whose state is no input to it.</param>
    public Reach(IEnumerable<UsersPart> parts, History? own = null)
    {
        this.own = own;
        values = Fingerprint;
        foreach (var (path, value) in parts)
        {
            try
            {
                AddValue(path, value);
            }
            catch (Exception error) when (error is not (OutOfMemoryException or OperationCanceledException))
            {
                // Such as a static constructor that throws, a missing library, or a list that another thread is changing.
                values = Fingerprint;
                AddUnknown($"{path} cannot be examined", error.GetBaseException().GetType().Name);
            }
        }

        if (drawsFromDistribution && unseededDistribution is { } unseeded)
        {
            AddInput(OutsideInput.Random, unseeded.Function, unseeded.Constructor);
        }

        if (hasCaches && ReadsRecordedInputs)
        {
            AddUnknown("a Lazy or a cache may keep what Param or Read gave to other work", "call them beforehand");
        }
    }

    public Fingerprint Fingerprint { get; } = new();

    /// <summary>Whether the code calls <c>Param</c> or <c>Read</c>, whose values are known only as it runs.</summary>
    public bool ReadsRecordedInputs { get; private set; }

    /// <summary>The static fields and the script's variables that the code assigns to, if it ever gets to those lines.</summary>
    public IReadOnlyList<string> VariablesAssigned => variablesAssigned;

    /// <summary>False if every value is as it was. It is far quicker than making a new <see cref="Reach"/>.</summary>
    public bool MayHaveChanged()
    {
        try
        {
            return !stillHolds.TrueForAll(holds => holds());
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // A collection changed while it was being compared.
            return true;
        }
    }

    /// <summary>A unit, followed by all units that it uses, directly or not.</summary>
    private static List<(MemberInfo Member, CodeUnit Unit)> UnitsFrom(MemberInfo start)
    {
        List<(MemberInfo Member, CodeUnit Unit)> reached = [(CodeNames.Definition(start), CodeUnit.Of(start))];
        HashSet<MemberInfo> known = [reached[0].Member];
        for (var next = 0; next < reached.Count; next++)
        {
            foreach (var used in reached[next].Unit.Uses)
            {
                if (known.Add(used))
                {
                    reached.Add((used, CodeUnit.Of(used)));
                }
            }
        }

        return reached;
    }

    /// <summary>Whether a field is a variable that all code shares. The compiler's own fields are not.</summary>
    private static bool IsGlobal(FieldInfo field)
    {
        var owner = field.DeclaringType!;
        if (CodeNames.IsScript(owner))
        {
            // A cell also has a field for each earlier cell that it refers to.
            return !CodeNames.IsScript(field.FieldType);
        }

        return field.IsStatic && !BelongsToCompiler(owner);
    }

    private static bool BelongsToCompiler(Type type) =>
        type.Name.StartsWith("<>", StringComparison.Ordinal)
        || type.Name.StartsWith(CodeNames.ConstantsPrefix, StringComparison.Ordinal);

    /// <summary>Whether it is where the compiler keeps a lambda's delegate, once that has been made.</summary>
    private static bool IsDelegateCache(FieldInfo field) => field.Name.StartsWith("<>9", StringComparison.Ordinal);

    /// <summary>Whether an object's fields are variables: it is a script, a cell, or the closure of a lambda.</summary>
    private static bool IsScope(object? value)
    {
        var type = value?.GetType();
        if (type is null || CodeOwners.Of(type) != CodeOwner.User)
        {
            return false;
        }

        var isClosure = type.Name.StartsWith("<>c", StringComparison.Ordinal);
        return isClosure || CodeNames.IsScript(type);
    }

    /// <summary>The name of a variable that a lambda or an iterator keeps in a field.</summary>
    private static string NameOfCaptured(FieldInfo field)
    {
        // The compiler calls some fields <>4__this or <>3__count, with nothing between the brackets.
        var plain = CodeNames.Plain(field);
        return plain.Length > 0 ? plain : field.Name.Split("__")[^1];
    }

    private static Fact CodeFact(string hash, MemberInfo member)
    {
        // Within one source text the compiler's names tell the functions apart, with and without optimisation.
        var place = Fact.HashOf(member.DeclaringType?.Name, member.Name);
        return new Fact("code", Convert.ToInt64(place[..12], fromBase: 16)) { Kind = FactKind.Code, Hash = hash };
    }

    private void AddFunction(string path, Delegate function)
    {
        if (!function.HasSingleTarget)
        {
            AddItems(path, [.. function.GetInvocationList()], AddValue);
            return;
        }

        var method = function.Method;
        if (method.DeclaringType is null)
        {
            AddInput(OutsideInput.HiddenCode, path, "a compiled expression");
            return;
        }

        var typeArguments = method.GetGenericArguments().Concat(method.DeclaringType.GenericTypeArguments).ToArray();
        var names = new CodeNames();
        Put(path, Fact.Hidden("a function", typeArguments.Select(names.Of)));
        foreach (var type in typeArguments)
        {
            AddType(type);
        }

        if (CodeOwners.Of(method) == CodeOwner.User)
        {
            AddCode(method, path, function.Target);
        }
        else
        {
            AddForeignFunction(path, method);
        }

        if (function.Target is not null && !IsScope(function.Target))
        {
            AddValue($"{path}.Target", function.Target);
        }
    }

    /// <summary>Adds a function that is not the user's, such as <c>Math.Sin</c>. It is known by its name.</summary>
    private void AddForeignFunction(string path, MethodInfo method)
    {
        var fullName = new CodeNames().Of(method);
        Fingerprint.Set($"the code of {path}", CodeFact(Fact.HashOf(fullName), method));
        ReadsRecordedInputs |= OutsideInput.IsRecorded(method);
        AddPackage(method);
        if (OutsideInput.Of(method) is { } input)
        {
            AddInput(input, path, CodeNames.Shown(method));
        }
    }

    private void AddType(Type type)
    {
        foreach (var part in CodeNames.TypesWithin(type))
        {
            AddType(part);
        }

        var isDeclaredByUser = !type.HasElementType && CodeOwners.Of(type) == CodeOwner.User && !CodeNames.IsAnonymous(type);
        if (isDeclaredByUser && !membersAdded.Contains(CodeNames.Definition(type)))
        {
            AddCode(type, CodeNames.Plain(type), scope: null);
        }
    }

    /// <summary>Adds a function or a type, all code that it can call, and the variables that any of that code uses.</summary>
    /// <param name="start">The function or type.</param>
    /// <param name="path">What to call it, if it has no name of its own.</param>
    /// <param name="scope">The object through which it sees its variables.</param>
    private void AddCode(MemberInfo start, string path, object? scope)
    {
        var units = UnitsFrom(start);
        var first = units[0].Member;
        if (start is not Type && !CodeNames.IsGenerated(start))
        {
            Fingerprint.Set($"the function given as {path}", Fact.Hidden(Label(first)));
        }

        foreach (var (member, unit) in units)
        {
            // A lambda has no name of its own, so it is added under each path at which it is given.
            var isGenerated = CodeNames.IsGenerated(member);
            if (isGenerated || membersAdded.Add(member))
            {
                var name = isGenerated && member == first ? path : Label(member);
                AddUnit(name, member, unit);
            }
        }

        FieldInfo[] fields = [.. units.SelectMany(entry => entry.Unit.Fields).Distinct()];
        foreach (var field in fields.Where(field => field.IsStatic && IsGlobal(field)))
        {
            AddStatic(field);
        }

        if (scope is not null && (IsScope(scope) || CodeNames.IsGenerated(scope.GetType())))
        {
            AddVariables(path, scope, fields, visited: []);
        }
    }

    private void AddUnit(string name, MemberInfo member, CodeUnit unit)
    {
        // Two cells of a notebook may declare one name, and only the labels tell which of the two is meant.
        var referredTo = unit.Uses.Concat(unit.Fields.Where(IsGlobal));
        var hash = Fact.HashOf([unit.Hash, .. referredTo.Select(Label)]);
        Fingerprint.Set($"the code of {name}", CodeFact(hash, member));

        ReadsRecordedInputs |= unit.ReadsRecordedInputs;
        drawsFromDistribution |= unit.DrawsFromDistribution;
        if (unit.UnseededDistribution is { } constructor)
        {
            unseededDistribution ??= (name, constructor);
        }

        variablesAssigned.AddRange(unit.Assigned.Where(IsGlobal).Select(Label));
        foreach (var variable in unit.EnvironmentVariables)
        {
            var setting = Environment.GetEnvironmentVariable(variable);
            stillHolds.Add(() => Environment.GetEnvironmentVariable(variable) == setting);
            Fingerprint.Set($"the environment variable {variable}", Fact.Hidden("a text", setting));
        }

        foreach (var (input, way) in unit.Inputs)
        {
            AddInput(input, name, way);
        }

        foreach (var package in unit.Packages)
        {
            AddPackage(package);
        }
    }

    private void AddStatic(FieldInfo field)
    {
        if (!membersAdded.Add(field))
        {
            return;
        }

        if (field.DeclaringType!.ContainsGenericParameters || field.IsDefined(typeof(ThreadStaticAttribute)))
        {
            AddUnknown($"{Label(field)} has a value for each thread or type", "make it an ordinary field");
            return;
        }

        AddGlobal(field, owner: null);
    }

    /// <summary>Adds those of the fields that a scope has, and goes on to the scopes around it.</summary>
    private void AddVariables(string path, object scope, FieldInfo[] fields, HashSet<object> visited)
    {
        if (!visited.Add(scope))
        {
            return;
        }

        var type = scope.GetType();
        var fieldsOfScope = fields.Where(field => !field.IsStatic && field.DeclaringType!.HasSameMetadataDefinitionAs(type));
        foreach (var definition in fieldsOfScope)
        {
            // The closure of a generic method is generic too, and only the field of its actual type can be read.
            var field = (FieldInfo)type.GetMemberWithSameMetadataDefinitionAs(definition);
            var value = field.GetValue(scope);
            if (IsScope(value))
            {
                AddVariables(path, value!, fields, visited);
            }
            else if (IsGlobal(field))
            {
                if (membersAdded.Add(field))
                {
                    AddGlobal(field, scope);
                }
            }
            else if (!IsPlaceOfIterator(field) && !IsDelegateCache(field))
            {
                AddField(Unique($"({NameOfCaptured(field)} in {path})"), field, scope);
            }
        }
    }

    // A variable keeps its own name in messages, even if the code that reads it was found deep inside a long list.
    private void AddGlobal(FieldInfo field, object? owner)
    {
        var outer = values;
        values = Fingerprint;
        AddField(Label(field), field, owner);
        values = outer;
    }

    /// <param name="input">What is taken in.</param>
    /// <param name="reader">The name of the user's function or value that takes it in.</param>
    /// <param name="way">The method or type by which it comes.</param>
    private void AddInput(OutsideInput input, string reader, string way) =>
        Fingerprint.Set($"{reader} takes in {input.What}, through {way}", input.Fact);

    private void AddUnknown(string phrase, string remedy) => Fingerprint.Set(phrase, new Fact(remedy) { Kind = FactKind.Unknown });

    private void AddPackage(MemberInfo member)
    {
        if (CodeOwners.Of(member) == CodeOwner.Package)
        {
            AddPackage(member.Module);
        }
    }

    private void AddPackage(Module module)
    {
        // One package calls another, and may hold native code, so all of the script's packages count as soon as one is used.
        var version = Fact.Hidden("a version", module.ModuleVersionId.ToString(), RunContext.Current.Packages);
        Fingerprint.Set($"the package of {module.Name}", version);
    }

    /// <summary>The member's name in messages. Overloads, and the names that a later cell declares again, get a number.</summary>
    private string Label(MemberInfo member)
    {
        if (!labels.TryGetValue(member, out var label))
        {
            label = member switch
            {
                Type => Unique($"the type {CodeNames.Plain(member)}"),
                FieldInfo => Unique(CodeNames.Shown(member)),

                // A property's getter and its field have one name. The brackets keep that from counting as a clash.
                _ => Unique(CodeNames.Shown(member) + "()").Replace("()", "", StringComparison.Ordinal),
            };
            labels.Add(member, label);
        }

        return label;
    }

    /// <summary>The name, with a number if it is taken already. The result is taken from then on.</summary>
    private string Unique(string name)
    {
        var unique = name;
        for (var number = 2; !labelsTaken.Add(unique); number++)
        {
            unique = Invariant($"{name} ({number})");
        }

        return unique;
    }
}
