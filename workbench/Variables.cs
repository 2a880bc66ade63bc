namespace Blond.Workbench;

/// <summary>Reads environment variables.</summary>
internal static class Variables
{
    /// <summary>Null if it is unset or empty.</summary>
    public static string? Get(string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
