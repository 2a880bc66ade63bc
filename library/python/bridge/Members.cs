using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond.Python;

/// <summary>An argument of a <see cref="Method"/>.</summary>
/// <param name="Name">Its name in Python.</param>
/// <param name="Type">What its value must be converted to.</param>
/// <param name="IsOptional">Whether it has a default.</param>
/// <param name="TakesRest">Whether it is a <c>params</c> list.</param>
public sealed record Parameter(string Name, Type Type, bool IsOptional = false, bool TakesRest = false);

/// <summary>A method, accessor, operator or constructor. An instance is its first argument.</summary>
public sealed class Method(MethodBase method)
{
    private readonly bool hasInstance = method is MethodInfo { IsStatic: false };

    /// <summary>The arguments of <see cref="Invoke"/>.</summary>
    public Parameter[] Parameters()
    {
        var declared = method.GetParameters().Select(parameter => new Parameter(
            PythonName.Of(parameter.Name!),
            parameter.ParameterType,
            parameter.IsOptional,
            parameter.IsDefined(typeof(ParamArrayAttribute)) || parameter.IsDefined(typeof(ParamCollectionAttribute))));
        return hasInstance ? [new Parameter("self", method.DeclaringType!), .. declared] : [.. declared];
    }

    /// <summary>Calls it with Python as the host. <see cref="Type.Missing"/> stands for a default.</summary>
    public object? Invoke(object?[] arguments)
    {
        const BindingFlags flags = BindingFlags.DoNotWrapExceptions;
        using var host = PythonHost.Enter();
        var result = method switch
        {
            ConstructorInfo constructor => constructor.Invoke(flags, binder: null, arguments, culture: null),
            _ when hasInstance => method.Invoke(arguments[0], flags, binder: null, arguments[1..], culture: null),
            _ => method.Invoke(null, flags, binder: null, arguments, culture: null),
        };
        return Values.Plain(result);
    }
}

/// <summary>Finds the libraries' members by the names that api.py gives.</summary>
public static class Members
{
    private static readonly Type[] OneOfEachLibrary = [typeof(Ring), typeof(Read), typeof(Plot), typeof(GpuEngine)];

    /// <summary>The public type of this name.</summary>
    public static Type TypeNamed(string name) =>
        OneOfEachLibrary.Select(type => type.Assembly.GetType($"Blond.{name}")).OfType<Type>().First();

    /// <summary>The overloads of a name as it is compiled, such as "At", "get_Ramp", "op_Addition" or ".ctor".</summary>
    public static Method[] Overloads(string type, string name)
    {
        const BindingFlags flags = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var found = TypeNamed(type).GetMember(name, flags).Cast<MethodBase>();

        // The units take any type of number.
        return [.. found.Select(method => new Method(
            method is MethodInfo { IsGenericMethodDefinition: true } unit ? unit.MakeGenericMethod(typeof(double)) : method))];
    }

    /// <summary>The setter of a property, by its name in Python; null if the type has none.</summary>
    public static Method? Setter(Type type, string name)
    {
        var setter = type.GetProperties().FirstOrDefault(property => PythonName.Of(property.Name) == name)?.GetSetMethod();
        return setter is null ? null : new Method(setter);
    }

    /// <summary>The copy that <c>with</c> makes of a record before it sets properties.</summary>
    public static object Copy(object record) =>
        record is ValueType
            ? RuntimeHelpers.GetObjectValue(record)
            : record.GetType().GetMethod("<Clone>$")!.Invoke(record, null)!;

    /// <summary>A controller without its loops of one type.</summary>
    public static CavityController Without(CavityController controller, Type loop)
    {
        var without = typeof(CavityController).GetMethod(nameof(CavityController.Without))!.MakeGenericMethod(loop);
        return without.CreateDelegate<Func<CavityController>>(controller)();
    }
}
