using System.Text.Json.Nodes;

namespace Blond.Workbench.Jupyter;

/// <summary>A request from a front end, whose signature was right.</summary>
/// <param name="Routes">The frames that lead a reply back to the sender.</param>
/// <param name="Type">Such as "execute_request".</param>
/// <param name="Header">As it came, since every answer quotes it, from any thread.</param>
/// <param name="Metadata">What the front end adds, such as the cell's id.</param>
/// <param name="Content">What the type calls for.</param>
internal sealed record Message(IReadOnlyList<byte[]> Routes, string Type, byte[] Header, JsonObject Metadata, JsonObject Content)
{
    public string Code => Notebooks.Notebook.Text(Content["code"]) ?? "";

    /// <summary>The cursor as an index into <see cref="Code"/>.</summary>
    /// <remarks>The protocol counts code points, of which one may be two chars.</remarks>
    public int Cursor
    {
        get
        {
            if (Content["cursor_pos"] is JsonValue value && value.TryGetValue<int>(out var codePoints))
            {
                return Code.EnumerateRunes().Take(codePoints).Sum(point => point.Utf16SequenceLength);
            }

            return Code.Length;
        }
    }

    /// <summary>An index into <see cref="Code"/> as the protocol counts it.</summary>
    public int CodePoints(int index) => Code[..index].EnumerateRunes().Count();

    public bool Flag(string name, bool otherwise) =>
        Content[name] is JsonValue value && value.TryGetValue<bool>(out var flag) ? flag : otherwise;
}
