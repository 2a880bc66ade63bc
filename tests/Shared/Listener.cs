using System.Text;

namespace Blond.Testing;

/// <summary>Lets a test hear of what its script does. A fingerprint takes a writer for mere output, so the test's counters are no part of the script's state.</summary>
internal sealed class Listener(Action<string> heard) : TextWriter
{
    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(string? value) => heard(value ?? "");
}
