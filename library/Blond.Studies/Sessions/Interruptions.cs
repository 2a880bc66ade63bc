using System.Runtime.InteropServices;

namespace Blond;

/// <summary>
/// Until it is disposed, calls a handler for each signal that asks a study to end: Ctrl+C, SIGTERM, and the closing of the terminal.
/// </summary>
/// <remarks>A signal that the process was started to ignore, as by <c>nohup</c>, stays ignored.</remarks>
internal sealed class Interruptions(Action<PosixSignalContext> handler) : IDisposable
{
    private readonly PosixSignalRegistration[] registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, handler),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, handler),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, handler),
    ];

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
