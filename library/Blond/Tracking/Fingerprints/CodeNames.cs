using System.Reflection;

namespace Blond;

/// <summary>Writes the names of types and members so that an edit elsewhere in the script leaves them as they are.</summary>
/// <remarks>
/// The compiler numbers its lambdas, closures and cells through the whole script. Here they are numbered anew,
/// in the order in which one function first mentions them. So each function needs an instance of its own.
/// </remarks>
internal sealed class CodeNames
{
    /// <summary>Starts the name of the class in which the compiler keeps constant arrays.</summary>
    public const string ConstantsPrefix = "<PrivateImplementationDetails>";

    private const string ScriptPrefix = "Submission#";

    private readonly Dictionary<MemberInfo, int> numbers = [];

    /// <summary>Whether it is the class whose fields are the top-level variables of a script or a cell.</summary>
    public static bool IsScript(Type? type) =>
        type is { IsNested: false } && type.Name.StartsWith(ScriptPrefix, StringComparison.Ordinal);

    public static bool IsAnonymous(Type type) => type.Name.StartsWith("<>f__Anonymous", StringComparison.Ordinal);

    /// <summary>Whether the compiler made it up: a lambda, a local function, a closure, an iterator, or a part of one.</summary>
    public static bool IsGenerated(MemberInfo member) =>
        member.Name.StartsWith('<') || member.DeclaringType?.Name.StartsWith('<') == true;

    /// <summary>The member as it is declared, without the arguments of a generic type or method.</summary>
    public static T Definition<T>(T member) where T : MemberInfo => (T)member.Module.ResolveMember(member.MetadataToken)!;

    /// <summary>The element type of an array or a reference, or the arguments of a generic type.</summary>
    public static Type[] TypesWithin(Type type) => type.HasElementType ? [type.GetElementType()!] : type.GenericTypeArguments;

    /// <summary>The name as the script spells it: <c>gain</c> for the field behind a property or a constructor's parameter.</summary>
    public static string Plain(MemberInfo member)
    {
        // The compiler writes <gain>k__BackingField for such a field, and List`1 for a generic type.
        var name = member.Name.StartsWith('<') ? member.Name.TrimStart('<').Split('>')[0] : member.Name;
        return name.Split('`')[0];
    }

    /// <summary>For messages, such as <c>Kick.Apply</c>.</summary>
    public static string Shown(MemberInfo member)
    {
        var name = member is ConstructorInfo ? "new" : Plain(member).Replace("get_", "", StringComparison.Ordinal);
        var hasOwner = member.DeclaringType is { } owner && !IsScript(owner) && !IsGenerated(owner);
        return hasOwner ? $"{Plain(member.DeclaringType!)}.{name}" : name;
    }

    /// <summary>The full name of a type, a field or a method, as it goes into a hash.</summary>
    public string Of(MemberInfo member) => member switch
    {
        Type type => OfType(type),
        FieldInfo field => $"{OfType(field.DeclaringType!)}.{Stable(field)}: {OfType(field.FieldType)}",
        _ => OfMethod((MethodBase)member),
    };

    /// <summary>Whether the compiled name can be used as it is, since no edit elsewhere changes it.</summary>
    /// <remarks>Constant arrays are named by the hash of their content, and the compiler's helpers by their purpose.</remarks>
    private static bool HasOwnName(MemberInfo member)
    {
        var isConstant = member.DeclaringType?.Name.StartsWith(ConstantsPrefix, StringComparison.Ordinal) == true;
        var isNumbered = member.Name.Contains('<', StringComparison.Ordinal) || (member is Type type && IsScript(type));
        return isConstant || !isNumbered || CodeOwners.Of(member) != CodeOwner.User;
    }

    private string OfMethod(MethodBase method)
    {
        var arguments = method.IsGenericMethod ? List(method.GetGenericArguments()) : "";
        var parameters = List(method.GetParameters().Select(parameter => parameter.ParameterType));
        var result = method is MethodInfo function ? OfType(function.ReturnType) : "";
        return $"{OfType(method.DeclaringType!)}.{Stable(method)}<{arguments}>({parameters}): {result}";
    }

    private string OfType(Type type)
    {
        if (type.HasElementType)
        {
            var element = type.GetElementType()!;
            var suffix = type.Name[element.Name.Length..];
            return OfType(element) + suffix;
        }

        if (type.IsGenericParameter || type.IsFunctionPointer)
        {
            return type.ToString();
        }

        var arguments = type.IsGenericType ? $"<{List(type.GetGenericArguments())}>" : "";
        if (IsAnonymous(type))
        {
            var properties = string.Join(',', type.GetProperties().Select(property => property.Name));
            return "{" + properties + "}" + arguments;
        }

        var outer = type.DeclaringType is { } declaring ? OfType(declaring) : type.Namespace;
        return $"{outer}.{Stable(type)}{arguments}";
    }

    private string List(IEnumerable<Type> types) => string.Join(',', types.Select(OfType));

    /// <summary>The member's short name, with a number of ours in place of the compiler's.</summary>
    private string Stable(MemberInfo member)
    {
        if (HasOwnName(member))
        {
            return member.Name;
        }

        var definition = Definition(member);
        numbers.TryAdd(definition, numbers.Count);
        var ownName = member is FieldInfo field && !IsScript(field.FieldType) ? Plain(member) : "";
        return Invariant($"{ownName}#{numbers[definition]}");
    }
}
