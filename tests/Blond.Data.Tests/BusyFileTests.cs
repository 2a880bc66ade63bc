namespace Blond.Data.Tests;

/// <summary>The errors that Windows gives for a file that is open stand in for Windows.</summary>
public class BusyFileTests
{
    private static readonly IOException SharingViolation = new("In use.", unchecked((int)0x80070020));

    private int tries;

    [Fact]
    public void A_change_is_tried_again_until_the_file_is_free()
    {
        var notEmpty = new IOException("The folder is not empty.", unchecked((int)0x80070091));

        BusyFile.Retry(FailsWith(new UnauthorizedAccessException(), SharingViolation, notEmpty), TimeSpan.FromHours(1), isWindows: true);

        Assert.Equal(4, tries);
    }

    [Fact]
    public void A_file_that_stays_busy_a_full_disk_and_a_denial_on_another_system_are_errors()
    {
        var full = new IOException("Full.", unchecked((int)0x80070070));
        var hour = TimeSpan.FromHours(1);

        Assert.Throws<IOException>(() => BusyFile.Retry(FailsWith(SharingViolation), TimeSpan.Zero, isWindows: true));
        Assert.Throws<IOException>(() => BusyFile.Retry(FailsWith(full), hour, isWindows: true));
        Assert.Throws<UnauthorizedAccessException>(() => BusyFile.Retry(FailsWith(new UnauthorizedAccessException()), hour, isWindows: false));
    }

    /// <summary>A change that throws each of these in turn, and then succeeds.</summary>
    private Action FailsWith(params Exception[] errors)
    {
        var left = new Queue<Exception>(errors);
        return () =>
        {
            tries++;
            if (left.TryDequeue(out var error))
            {
                throw error;
            }
        };
    }
}
