using System.Text.Json.Nodes;

namespace Blond.Workbench.Notebooks;

/// <summary>Finds the images of a Markdown cell, for a report that must work by itself: the cell's attachments, and files named from the notebook's folder.</summary>
internal static class CellImages
{
    private const string Attachment = "attachment:";
    private const long MostBytes = 10_000_000;

    private static readonly Dictionary<string, string> Types = new(StringComparer.OrdinalIgnoreCase)
    {
        [".png"] = "image/png",
        [".jpg"] = "image/jpeg",
        [".jpeg"] = "image/jpeg",
        [".gif"] = "image/gif",
        [".svg"] = "image/svg+xml",
    };

    /// <summary>A <c>data:</c> address; null if there is no such image.</summary>
    public static string? Find(Cell cell, string folder, string address)
    {
        var name = Uri.UnescapeDataString(address);
        if (name.StartsWith(Attachment, StringComparison.Ordinal))
        {
            var bundle = (cell.Json["attachments"] as JsonObject)?[name[Attachment.Length..]] as JsonObject;
            return Types.Values.Select(type => Notebook.Text(bundle?[type]) is { } data ? $"data:{type};base64,{data.ReplaceLineEndings("")}" : null).FirstOrDefault(found => found is not null);
        }

        try
        {
            return Types.TryGetValue(Path.GetExtension(name), out var type) && SourceFile.Read(Path.Combine(folder, name), MostBytes).Content is { } image
                ? $"data:{type};base64,{Convert.ToBase64String(image)}"
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
