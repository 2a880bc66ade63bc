using System.Runtime.InteropServices;

namespace Blond.Python;

/// <summary>A Python function of one argument. pythonnet takes the interpreter's lock for each call, on any thread.</summary>
/// <remarks>
/// A checkpoint fingerprints the fields of a user's objects, but stops at handles. Without them it would see pythonnet's
/// internals, which differ between processes, take an impedance for another one, and drop its wake.
/// </remarks>
public sealed class Callback(object source, Func<object?, object?> function)
{
    private GCHandle<object> sourceHandle = new(source);
    private GCHandle<Func<object?, object?>> functionHandle = new(function);

    /// <summary>Lets go of Python's objects.</summary>
    ~Callback()
    {
        sourceHandle.Dispose();
        functionHandle.Dispose();
    }

    /// <summary>The Python object that stands for it in a pickle.</summary>
    public object Source => sourceHandle.Target;

    /// <summary>Takes and gives the libraries' own types.</summary>
    internal Func<object?, object?> Function => functionHandle.Target;

    /// <summary>The function as an impedance, a probe, an element, or a delegate of one argument.</summary>
    public object As(Type type) => type.Name switch
    {
        nameof(IImpedance) => new PythonImpedance(this),
        nameof(IProbe) => new PythonProbe(this),
        nameof(IElement) => new PythonElement(this),
        _ => AsDelegate(type),
    };

    private Delegate AsDelegate(Type type)
    {
        var types = type.GenericTypeArguments;
        var adapter = types.Length == 1 ? typeof(PythonAction<>) : typeof(PythonFunction<,>);
        return Delegate.CreateDelegate(type, Activator.CreateInstance(adapter.MakeGenericType(types), this)!, "Invoke");
    }
}

/// <summary>Lets a <see cref="Python.Callback"/> play a part in the libraries.</summary>
internal abstract record Adapter(Callback Callback)
{
    public sealed override string ToString() => "a Python function";
}

internal sealed record PythonAction<T>(Callback Callback) : Adapter(Callback)
{
    public void Invoke(T argument) => Callback.Function(argument);
}

internal sealed record PythonFunction<T, TResult>(Callback Callback) : Adapter(Callback)
{
    public TResult Invoke(T argument) => (TResult)Callback.Function(argument)!;
}

internal sealed record PythonImpedance(Callback Callback) : Adapter(Callback), IImpedance
{
    public Complex Impedance(double frequency) => (Complex)Callback.Function(frequency)!;
}

internal sealed record PythonProbe(Callback Callback) : Adapter(Callback), IProbe
{
    public Table Measure(Simulation simulation) => (Table)Callback.Function(simulation)!;
}

internal sealed record PythonElement(Callback Callback) : Adapter(Callback), IElement
{
    public void Apply(ParticleBlock block) => LentBlock.Lend(block, Callback);
}
