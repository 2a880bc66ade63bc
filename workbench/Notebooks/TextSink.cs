using System.Text;

namespace Blond.Workbench.Notebooks;

/// <summary>Stands in for the console, and hands on whatever is written.</summary>
internal sealed class TextSink(Action<string> take) : TextWriter
{
    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => take(value.ToString());

    public override void Write(char[] buffer, int index, int count) => take(new string(buffer, index, count));

    public override void Write(string? value) => take(value ?? "");

    public override void WriteLine(string? value) => take(value + NewLine);
}
