namespace Blond;

/// <summary>What even theory and design, which have no simulation, need from the study that runs them.</summary>
internal interface IHost
{
    /// <summary>The most threads to use; null for every core.</summary>
    int? Threads { get; }

    CancellationToken Cancellation { get; }

    void Warn(Warning warning);
}

/// <summary>The host of the present flow of work. Without one, warnings go unheard and every core is used.</summary>
internal static class Host
{
    private static readonly AsyncLocal<IHost?> Ambient = new();

    public static IHost? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    /// <summary>The most threads to use.</summary>
    public static int Threads => AddressSpace.ThreadsThatFit(Current?.Threads ?? Environment.ProcessorCount);

    /// <summary>A study prints and stores them.</summary>
    public static void Warn(params IEnumerable<Warning> warnings)
    {
        foreach (var warning in warnings)
        {
            Current?.Warn(warning);
        }
    }

    public static void StopIfCancelled() => Current?.Cancellation.ThrowIfCancellationRequested();
}
