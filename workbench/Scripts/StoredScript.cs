using System.Text.Json;
using System.Text.Json.Serialization;

namespace Blond.Workbench.Scripts;

/// <summary>A study's code as JSON, in the one form that <see cref="FrozenScript"/> and <see cref="ScriptCache"/> both keep.</summary>
/// <param name="Format">Says what file this is.</param>
/// <param name="FormatVersion">The version of that format.</param>
/// <param name="Sources">The script or notebook first, then what it names with <c>#load</c> and <c>#r</c>.</param>
/// <param name="Compiled">Null for a notebook, which is compiled as it runs.</param>
internal sealed record StoredScript(
    string Format, int FormatVersion, IReadOnlyList<SourceFile> Sources, StoredScript.CompilerOutput? Compiled)
{
    public static readonly StoredHeading Heading = new("blond-script", 2);

    /// <summary>See <see cref="IStudyCode.Scans"/>. Only <c>submit</c> needs the number, so a job's file leaves it out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Scans { get; init; }

    public static StoredScript Of(IStudyCode code)
    {
        var compiled = code is CompiledScript script ? new CompilerOutput(script.Image, script.Parameters, script.Warnings) : null;
        return new StoredScript(Heading.Format, Heading.FormatVersion, code.Sources, compiled);
    }

    /// <summary>Reads what <see cref="StoredJson"/> has written of this record; null if it is damaged.</summary>
    /// <remarks>It reads by hand, since starting the serializer would add a fifth to the run time of a small cached study.</remarks>
    public static StoredScript? Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var root = document.RootElement;
            var version = root.GetProperty("format_version").GetInt32();
            var sources = ReadList(root, "sources", ReadSource);
            var compiled = Optional(root, "compiled") is { } output ? ReadCompilerOutput(output) : null;
            return new StoredScript(ReadText(root, "format"), version, sources, compiled)
            {
                Scans = Optional(root, "scans")?.GetInt32() ?? 0,
            };
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    /// <summary>Null for a notebook.</summary>
    public CompiledScript? ToCompiledScript(bool optimised)
    {
        if (Compiled is null)
        {
            return null;
        }

        return new CompiledScript
        {
            Image = Compiled.Image,
            Sources = Sources,
            Parameters = Compiled.Parameters,
            Scans = Scans,
            Warnings = Compiled.Warnings,
            IsOptimised = optimised,
        };
    }

    private static SourceFile ReadSource(JsonElement file)
    {
        var length = file.GetProperty("length").GetInt64();
        var content = Optional(file, "content")?.GetBytesFromBase64();
        return new SourceFile(ReadText(file, "path"), ReadText(file, "sha256"), length, content)
        {
            Package = Optional(file, "package") is { } package ? ReadPackage(package) : null,
        };
    }

    private static Package ReadPackage(JsonElement package) => new(ReadText(package, "name"), ReadText(package, "version"));

    private static CompilerOutput ReadCompilerOutput(JsonElement output) => new(
        output.GetProperty("image").GetBytesFromBase64(),
        ReadList(output, "parameters", site => new ParameterSite(ReadText(site, "name"), ReadText(site, "type_name"))),
        ReadList(output, "warnings", warning => warning.ToString()));

    private static string ReadText(JsonElement owner, string name) =>
        owner.GetProperty(name).GetString() ?? throw new FormatException($"\"{name}\" is null.");

    private static List<T> ReadList<T>(JsonElement owner, string name, Func<JsonElement, T> readItem)
    {
        List<T> items = [];
        foreach (var item in owner.GetProperty(name).EnumerateArray())
        {
            items.Add(readItem(item));
        }

        return items;
    }

    private static JsonElement? Optional(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>The parts of a <see cref="CompiledScript"/> that only the compiler can make.</summary>
    internal sealed record CompilerOutput(byte[] Image, IReadOnlyList<ParameterSite> Parameters, IReadOnlyList<string> Warnings);
}
