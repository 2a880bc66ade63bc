using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The quick ways through a <see cref="Pass"/>. Each carries out only some effects.</summary>
/// <remarks>A pass with any other effect goes through the CPU's <see cref="Stepper{TLanes, TDoubles, T}"/>, on every engine.</remarks>
[Flags]
internal enum FastPath
{
    None = 0,

    /// <summary>The CPU's loop that kicks, drifts and deposits together. Without it, each step has a loop of its own.</summary>
    FusedLoop = 1,

    /// <summary>The kernels of a GPU. Without them, the particles are brought to the host.</summary>
    Device = 2,

    /// <summary>The CPU's sweep over the live particles moved together, where none knows its number. Without it, the lost are swept too.</summary>
    Packed = 4,
}

/// <summary>Says which fast paths carry out a property of a <see cref="Pass"/>. A property without it is taken by none.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class TakenByAttribute(FastPath paths) : Attribute
{
    public FastPath Paths => paths;
}

/// <summary>Keeps a pass off a fast path while it has an effect whose <see cref="TakenByAttribute"/> does not name that path.</summary>
/// <remarks>The properties are found by reflection, once, so that there is no list in which a new effect could be forgotten.</remarks>
/// <typeparam name="TPass"><see cref="Pass"/>, but for tests.</typeparam>
internal sealed class FastPathGate<TPass> where TPass : class
{
    private readonly Func<TPass, bool>[] obstacles;

    public FastPathGate(FastPath path)
    {
        var properties = typeof(TPass).GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        var notTaken = properties.Where(property => !PathsOf(property).HasFlag(path));
        obstacles = [.. notTaken.Select(TestOfPresence)];
    }

    /// <summary>Whether the path carries out all that the pass holds. It allocates nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Admits(TPass pass)
    {
        foreach (var isPresent in obstacles)
        {
            if (isPresent(pass))
            {
                return false;
            }
        }

        return true;
    }

    private static FastPath PathsOf(PropertyInfo property) => property.GetCustomAttribute<TakenByAttribute>()?.Paths ?? FastPath.None;

    // PropertyInfo.GetValue would box a struct in every turn, so the getter is bound to a delegate of its own type.
    private static Func<TPass, bool> TestOfPresence(PropertyInfo property)
    {
        var generic = typeof(FastPathGate<TPass>).GetMethod(nameof(TestOfValue), BindingFlags.Static | BindingFlags.NonPublic)!;
        var typed = generic.MakeGenericMethod(property.PropertyType);
        return (Func<TPass, bool>)typed.Invoke(null, [property.GetMethod])!;
    }

    /// <summary>An effect is absent while its property is null, zero or false.</summary>
    private static Func<TPass, bool> TestOfValue<TValue>(MethodInfo getter)
    {
        var valueOf = getter.CreateDelegate<Func<TPass, TValue>>();
        return pass => !EqualityComparer<TValue>.Default.Equals(valueOf(pass), default);
    }
}
