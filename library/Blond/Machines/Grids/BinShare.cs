using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The bins of one window that lie in a <see cref="BinShare"/>.</summary>
/// <param name="Index">The number of the window.</param>
/// <param name="Window">All of it.</param>
/// <param name="From">The first of the bins, counted from the start of the window.</param>
/// <param name="To">The bin after the last.</param>
internal readonly record struct WindowPart(int Index, Window Window, int From, int To)
{
    public bool StartsWindow => From == 0;

    public bool EndsWindow => To == Window.Bins;
}

/// <summary>The consecutive bins that one member of a <see cref="BinTeam"/> works on.</summary>
internal readonly struct BinShare
{
    /// <summary>A share starts a multiple of this many bins into a window, so that no block of a kernel is cut.</summary>
    public const int Granule = 64;

    private readonly int firstWindow;

    /// <summary>All bins, for a thread that works alone.</summary>
    public BinShare(BinLayout layout)
    {
        Layout = layout;
        Place = new TeamPlace(Member: 0, Members: 1);
        To = layout.Bins;
    }

    public BinShare(BinLayout layout, TeamPlace place)
    {
        Layout = layout;
        Place = place;
        var (from, to) = place.RunOf(layout.Bins);
        (firstWindow, From) = CutBefore(layout, from);
        To = CutBefore(layout, to).Index;
    }

    public BinLayout Layout { get; }

    public TeamPlace Place { get; }

    /// <summary>The index of the first bin, in an array of all windows.</summary>
    public int From { get; }

    /// <summary>The index after the last.</summary>
    public int To { get; }

    public Range Range => From..To;

    public Enumerator GetEnumerator() => new(Layout.Windows, firstWindow, From, To);

    /// <summary>The last index up to a given one at which a share may start, and its window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Window, int Index) CutBefore(BinLayout layout, int index)
    {
        if (index == 0 || index == layout.Bins)
        {
            return (0, index);
        }

        var windows = layout.Windows;
        var low = 0;
        var high = windows.Length;
        while (high - low > 1)
        {
            var middle = (low + high) >> 1;
            if (windows[middle].Offset <= index)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return (low, index - (index - windows[low].Offset) % Granule);
    }

    /// <summary>Goes through the share a window at a time.</summary>
    public struct Enumerator(Window[] windows, int nextWindow, int nextIndex, int end)
    {
        public WindowPart Current { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (nextIndex >= end)
            {
                return false;
            }

            var window = windows[nextWindow];
            Current = new WindowPart(nextWindow, window, nextIndex - window.Offset, Math.Min(window.Bins, end - window.Offset));
            nextIndex = window.Offset + window.Bins;
            nextWindow++;
            return true;
        }
    }
}
