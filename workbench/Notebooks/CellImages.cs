using System.Text.Json.Nodes;

namespace Blond.Workbench.Notebooks;

/// <summary>
/// Finds the images of a Markdown cell, for a report that must work by itself: the cell's attachments, and files named from
/// the notebook's folder.
/// </summary>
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
            return FromAttachment(cell, name[Attachment.Length..]);
        }

        return FromFile(folder, name);
    }

    private static string? FromAttachment(Cell cell, string name)
    {
        var attachments = cell.Json["attachments"] as JsonObject;
        var dataByType = attachments?[name] as JsonObject;
        foreach (var type in Types.Values)
        {
            if (Notebook.Text(dataByType?[type]) is { } base64)
            {
                return $"data:{type};base64,{base64.ReplaceLineEndings("")}";
            }
        }

        return null;
    }

    private static string? FromFile(string folder, string name)
    {
        if (!Types.TryGetValue(Path.GetExtension(name), out var type))
        {
            return null;
        }

        try
        {
            var image = SourceFile.Read(Path.Combine(folder, name), MostBytes).Content;
            return image is null ? null : $"data:{type};base64,{Convert.ToBase64String(image)}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
