using System.Collections.Concurrent;
using System.Reflection;
using MathNet.Numerics.Distributions;

namespace Blond;

/// <summary>A way by which code takes in something that is no variable of the script, and that the study does not record.</summary>
/// <param name="Kind">Unknown or chance.</param>
/// <param name="What">A noun phrase.</param>
/// <param name="Remedy">What to write instead.</param>
internal sealed record OutsideInput(FactKind Kind, string What, string Remedy)
{
    private const string Beforehand = "do that beforehand, into a variable";

    private static readonly string[] FileTypes =
    [
        "File", "FileInfo", "FileSystemInfo", "FileStream", "Directory", "DirectoryInfo", "DriveInfo",
        "RandomAccess", "MemoryMappedFile", "ZipFile",
    ];

    // How the names of methods begin that only write to files, and of those that run code through reflection.
    private static readonly string[] FileOutputs =
        ["Write", "Append", "Create", "Delete", "Copy", "Move", "OpenWrite", "Flush", "Dispose"];

    private static readonly string[] ReflectiveCalls =
        ["Invoke", "GetValue", "SetValue", "CreateDelegate", "CreateInstance", "Load", "GetManifest"];

    private static readonly ConcurrentDictionary<MethodBase, OutsideInput?> WithinForeignCode = [];

    public static OutsideInput File { get; } = new(FactKind.Unknown, "a file that Read does not open", $"use Read, or {Beforehand}");

    public static OutsideInput Environment { get; } = new(FactKind.Unknown, "the environment", $"use Param, or {Beforehand}");

    public static OutsideInput Clock { get; } = new(FactKind.Chance, "the clock", "take times outside this code");

    public static OutsideInput Random { get; } = new(FactKind.Chance, "random numbers without a seed", "give a seed");

    public static OutsideInput Program { get; } = new(FactKind.Unknown, "the terminal, the network or another program", Beforehand);

    public static OutsideInput HiddenCode { get; } =
        new(FactKind.Unknown, "code that is native, or chosen at run time", "call C# code directly");

    public Fact Fact => new(Remedy) { Kind = Kind };

    /// <summary>What a call of this method takes in; null if nothing but its arguments.</summary>
    public static OutsideInput? Of(MethodBase method) => CodeOwners.Of(method) switch
    {
        CodeOwner.Framework => OfFramework(method),
        CodeOwner.User => method.Attributes.HasFlag(MethodAttributes.PinvokeImpl) ? HiddenCode : null,
        CodeOwner.MathNet or CodeOwner.Package => WithinForeignCode.GetOrAdd(method, Search),
        _ => null,
    };

    /// <summary>Whether it is <c>Param</c>, or reads a file in a way that the study records.</summary>
    public static bool IsRecorded(MethodBase method)
    {
        if (CodeOwners.Of(method) != CodeOwner.Library)
        {
            return false;
        }

        return method.DeclaringType?.Name == "Read" || method.Name is "Param" or "LoadCheckpoint";
    }

    /// <summary>Whether it makes one of Math.NET's distributions. One without a seed is harmless while nothing draws from it.</summary>
    public static bool MakesDistribution(MethodBase method) =>
        CodeOwners.Of(method) == CodeOwner.MathNet && method.IsConstructor && IsDistribution(method.DeclaringType!);

    /// <summary>Whether it may draw from a distribution of Math.NET's that was made earlier.</summary>
    public static bool DrawsFromDistribution(MethodBase method)
    {
        if (CodeOwners.Of(method) is not (CodeOwner.MathNet or CodeOwner.Package))
        {
            return false;
        }

        return method.Name.StartsWith("Sample", StringComparison.Ordinal)
            || method.Name == "get_RandomSource"
            || method.GetParameters().Any(parameter => IsDistribution(parameter.ParameterType));
    }

    /// <summary>Whether a method of <c>File</c> and its kin, by its name, only writes.</summary>
    public static bool IsFileOutput(string name) => name != "CreateFromFile" && StartsWithAny(name, FileOutputs);

    private static bool IsDistribution(Type type) => type.IsAssignableTo(typeof(IDistribution));

    private static bool StartsWithAny(string name, params string[] starts) =>
        starts.Any(start => name.StartsWith(start, StringComparison.Ordinal));

    private static OutsideInput? OfFramework(MethodBase method)
    {
        var typeNamespace = method.DeclaringType?.Namespace ?? "";
        var name = method.Name;
        var parameters = method.GetParameters();
        var takesPath = parameters.Length > 0 && parameters[0].ParameterType == typeof(string);
        bool Starts(params string[] starts) => StartsWithAny(name, starts);
        bool Within(string outer) => typeNamespace.StartsWith(outer, StringComparison.Ordinal);

        return method.DeclaringType?.Name switch
        {
            var type when Within("System.IO") && FileTypes.Contains(type) => IsFileOutput(name) ? null : File,
            "Path" when name is "Exists" or "GetTempFileName" => File,
            "Path" when name == "GetRandomFileName" => Random,
            "Enumerable" or "Queryable" or "AsyncEnumerable" when name == "Shuffle" => Random,
            "StreamReader" when method.IsConstructor && takesPath => File,
            _ when Within("System.Xml") && name is "Load" or "Create" && takesPath => File,
            "Environment" when Starts("get_TickCount") => Clock,
            "Environment" => name is "get_NewLine" or "get_CurrentManagedThreadId" or "Exit" or "FailFast" ? null : Environment,
            "AppContext" or "AppDomain" => Environment,
            "DateTime" or "DateTimeOffset" when name is "get_Now" or "get_UtcNow" or "get_Today" => Clock,
            "Stopwatch" or "TimeProvider" => Clock,
            "Random" when name == "get_Shared" || (method.IsConstructor && parameters.Length == 0) => Random,
            "Guid" when name is "NewGuid" or "CreateVersion7" => Random,
            "RandomNumberGenerator" => Random,
            "Console" when Starts("Read", "get_In", "get_KeyAvailable", "OpenStandardInput") => Program,
            "Process" when name == "Start" => Program,
            _ when Within("System.Net") || Within("System.IO.Pipes") => Program,
            "NativeLibrary" or "AssemblyLoadContext" => HiddenCode,
            "Activator" when !method.IsGenericMethod => HiddenCode,
            "Type" when name == "InvokeMember" => HiddenCode,
            _ when Within("Microsoft.CSharp.RuntimeBinder") || (Within("System.Reflection") && Starts(ReflectiveCalls)) => HiddenCode,
            _ => null,
        };
    }

    /// <summary>Follows the calls within Math.NET or a package, for random numbers and, in a package, for files.</summary>
    /// <remarks>Such code also reads the clock, the environment and its own files to configure itself, which changes no result.</remarks>
    private static OutsideInput? Search(MethodBase entry)
    {
        // A method that is given a generator or a seed falls back on a generator of its own only if that argument is null.
        var isSeeded = entry.GetParameters().Any(IsGeneratorOrSeed);
        List<MethodBase> reached = [CodeNames.Definition(entry)];
        HashSet<MethodBase> known = [.. reached];
        for (var next = 0; next < reached.Count; next++)
        {
            var caller = reached[next];
            foreach (var callee in CalleesOf(caller))
            {
                var owner = CodeOwners.Of(callee);
                var input = owner == CodeOwner.Framework ? OfFramework(callee) : null;

                // Every class derived from Random calls its base's constructor without a seed, and never uses the base's numbers.
                var isInGenerator = caller.DeclaringType?.IsSubclassOf(typeof(Random)) == true;
                var takesSystemGenerator = input == Random && callee.DeclaringType == typeof(Random) && !isInGenerator;
                var takesMathNetGenerator = owner == CodeOwner.MathNet && IsMathNetsChance(callee);
                if ((takesSystemGenerator || takesMathNetGenerator) && !isSeeded)
                {
                    return Random;
                }

                if (input == File && CodeOwners.Of(caller) == CodeOwner.Package)
                {
                    return File;
                }

                if (owner is CodeOwner.MathNet or CodeOwner.Package)
                {
                    var definition = CodeNames.Definition(callee);
                    if (known.Add(definition))
                    {
                        reached.Add(definition);
                    }
                }
            }
        }

        return IsMathNetsChance(entry) ? Random : null;
    }

    private static bool IsGeneratorOrSeed(ParameterInfo parameter) =>
        parameter.ParameterType.IsAssignableTo(typeof(Random)) || parameter.Name == "seed";

    /// <summary>Whether, by its name, it is one of the methods by which Math.NET makes up a seed or gives its default generator.</summary>
    private static bool IsMathNetsChance(MethodBase method)
    {
        var type = method.DeclaringType?.Name;
        return type == "RandomSeed" || (type == "SystemRandomSource" && method.Name == "get_Default");
    }

    private static MethodBase[] CalleesOf(MethodBase method)
    {
        try
        {
            var operands = Instruction.AllOf(method).Select(instruction => instruction.Operand);
            return [.. operands.OfType<MethodBase>().Where(callee => callee.DeclaringType?.IsArray == false)];
        }
        catch (Exception error) when (error is IOException or TypeLoadException or MissingMemberException or ArgumentException)
        {
            // The method names an optional library that is not there. So it cannot run, and takes nothing in.
            return [];
        }
    }
}
