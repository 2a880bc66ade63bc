using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.CompilerServices;

namespace Blond.Workbench.Commands;

/// <summary>
/// <c>--engine</c>, of every command that tracks. Its choice reaches the simulations through <see cref="RunContext"/>.
/// </summary>
internal static class EngineOption
{
    public const string Name = "--engine";

    /// <summary>The choice in force, by its name on the command line.</summary>
    public static string Chosen => RunContext.Current.Engine switch
    {
        null => "cpu",
        ContinuumEngine => "continuum",
        var engine => NameOf(engine),
    };

    public static Option Create(string byDefault = "cpu") => new Option<string>(Name)
    {
        Description = $"What moves the particles; {byDefault} by default. continuum tracks densities instead. gpu-emulated runs the GPU's code without one, slowly.",
        HelpName = "cpu|continuum|gpu|gpu-emulated",
    };

    /// <summary>Null if it is not given, or the command has no such option.</summary>
    public static string? Given(ParseResult parsed)
    {
        var options = parsed.CommandResult.Children.OfType<OptionResult>();
        var given = options.FirstOrDefault(option => option.Option.Name == Name);
        return given?.Tokens is [var token] ? token.Value : null;
    }

    /// <summary>Makes the chosen engine the default until the result is disposed.</summary>
    /// <remarks>A missing GPU is refused here, before any results are touched.</remarks>
    public static IDisposable? Enter(ParseResult parsed)
    {
        var name = Given(parsed);
        if (name is null or "cpu")
        {
            return null;
        }

        var command = parsed.CommandResult.Command.Name;
        if (name == "continuum" && command is ("bench" or "validate"))
        {
            throw new InputException($"The cases of {command} are made for particles, and {Name} continuum has none. " +
                "Leave it out: validate and bench --answers have cases of their own for that engine.");
        }

        // A job's GPU is on another machine than the one that runs "submit". The Jupyter kernel ("install" and "start")
        // tells of a missing GPU in the cell that needs it.
        var mustBeHere = command is not ("submit" or "install" or "start");
        var context = RunContext.Current with { Engine = name == "continuum" ? Engine.Continuum : OnDevice(name, mustBeHere) };
        return context.Enter();
    }

    // If NameOf or OnDevice were inlined, the JIT compiler could load ILGPU for every run.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string NameOf(Engine engine) => engine is GpuEngine ? "gpu" : "gpu-emulated";

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Engine OnDevice(string name, bool mustBeHere)
    {
        if (name == "gpu" && mustBeHere)
        {
            Engine.Gpu.Pick();
        }

        return name switch
        {
            "gpu" => Engine.Gpu,
            "gpu-emulated" => Engine.GpuEmulated,
            _ => throw new InputException($"{Name} {name} is no engine. Use cpu, continuum, gpu or gpu-emulated."),
        };
    }
}
