namespace Blond.Workbench.Tests;

/// <summary>Pieces for the scripts of tests.</summary>
internal static class Pieces
{
    /// <summary>The script's form of <see cref="Listener"/>: a way for a test to meddle with a run, which its fingerprint takes for mere output.</summary>
    public const string Listener = """
        class Listener(Action<long> heard) : TextWriter
        {
            public override System.Text.Encoding Encoding => null;
            public override void Write(long value) => heard(value);
        }

        """;
}
