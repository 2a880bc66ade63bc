namespace Blond;

/// <summary>A scan's results cannot be written. It ends the scan, where any other error fails one point.</summary>
internal sealed class StorageFailure(string message, Exception cause) : IOException(message, cause)
{
    public static StorageFailure Of(string scanName, Exception cause)
    {
        if (cause is StorageFailure failure)
        {
            return failure;
        }

        return new StorageFailure(
            $"The scan \"{scanName}\" cannot store its points: {cause.Message.TrimEnd('.')}. " +
            "Those stored so far are safe. Make room or mend the folder, and run it again to do the rest.",
            cause);
    }

    public static bool EndsScan(Exception error) => error is StorageFailure || AtomicFile.IsDiskFull(error);
}
