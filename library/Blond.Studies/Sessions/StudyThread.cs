namespace Blond;

/// <summary>Starts the threads that run a user's code. All have the same large stack, so that a recursion goes as deep in a script, a cell and a scan's point.</summary>
internal static class StudyThread
{
    private const int StackBytes = 64 << 20;

    public static Thread Start(string name, ThreadStart work)
    {
        var thread = new Thread(work, StackBytes) { IsBackground = true, Name = name };
        thread.Start();
        return thread;
    }
}
