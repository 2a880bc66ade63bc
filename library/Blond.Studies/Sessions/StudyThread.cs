namespace Blond;

/// <summary>Starts the threads that run a user's code.</summary>
/// <remarks>All have the same large stack, so that a recursion goes equally deep in a script, a cell and a scan's point.</remarks>
internal static class StudyThread
{
    public const int StackBytes = 64 << 20;

    public static Thread Start(string name, ThreadStart work)
    {
        var thread = new Thread(work, StackBytes) { IsBackground = true, Name = name };
        thread.Start();
        return thread;
    }
}
