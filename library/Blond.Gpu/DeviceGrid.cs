using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>The windows of a grid on the device. They are sent again only when the layout changes.</summary>
internal sealed class DeviceGrid(OpenDevice device, AcceleratorStream stream)
{
    /// <summary>For a launch without a grid, whose kernel still prepares to read one.</summary>
    private static readonly BinGrid Unused = new(new BinLayout([(0, 1)]), Origin: 0, Width: 1);

    private readonly Mirror<Window> windows = new(device, stream, "The grid's windows");
    private BinLayout? sent;

    /// <param name="bins">Null if there is no halo.</param>
    /// <param name="firstIndex">Where its values begin, after those of the windows.</param>
    public HaloView SendHalo(BinGrid? bins, int firstIndex) => new(Send(bins), bins is null ? -1 : firstIndex);

    public GridView Send(BinGrid? bins)
    {
        var (layout, origin, width) = bins ?? Unused;

        // Any layout that is on the device will do for a launch that reads none.
        if (sent is null || (bins is not null && layout != sent))
        {
            layout.Windows.CopyTo(windows.Resize(layout.Windows.Length));
            windows.Upload();
            sent = layout;
        }

        var turn = sent.Closed ? sent.Span : 0;
        return new GridView(windows.View, sent.Windows.Length, sent.Start, sent.Span, turn, origin, 1 / width);
    }
}
