namespace Blond.Gpu;

/// <summary>A grid and its halo on their way to the device in a parcel. Either may be missing.</summary>
/// <remarks>Making it reserves the room, and <see cref="Fill()"/> follows once the parcel is open.</remarks>
internal readonly struct PackedBins<T>(Parcel parcel, BinGrid? grid, BinGrid? halo, IReadOnlyList<StoredBunch> bunches)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Stands for a missing grid, since a kernel still prepares to read one.</summary>
    private static readonly BinGrid Unused = new(new BinLayout([(0, 1)]), Origin: 0, Width: 1);

    private readonly Room gridRoom = Reserve(parcel, grid, bunches.Count);
    private readonly Room haloRoom = Reserve(parcel, halo, bunches.Count);

    public BinsView<T> Fill()
    {
        var gridBins = grid?.Layout.Bins ?? 0;
        var haloBins = halo?.Layout.Bins ?? 0;
        return new BinsView<T>(Fill(gridRoom), Fill(haloRoom), FirstHaloIndex: halo is null ? -1 : gridBins, gridBins + haloBins);
    }

    private static Room Reserve(Parcel parcel, BinGrid? given, int bunches)
    {
        var grid = given ?? Unused;
        var windows = parcel.Reserve<Window>(grid.Layout.Windows.Length);
        var origins = parcel.Reserve<BinOrigin<T>>(Precision<T>.IsSingle ? bunches : 0);
        return new Room(grid, windows, origins);
    }

    /// <summary>The place in a grid of a time in s.</summary>
    private static BinOrigin<T> Locate(BinGrid grid, double time)
    {
        var position = (time - grid.Origin) * (1 / grid.Width) - 0.5;
        var whole = Math.Floor(position);
        return new BinOrigin<T>((long)whole, Precision<T>.Round(position - whole));
    }

    private GridView<T> Fill(Room room)
    {
        var layout = room.Grid.Layout;
        layout.Windows.CopyTo(parcel.Host(room.Windows));
        var origins = parcel.Host(room.Origins);
        for (var bunch = 0; bunch < origins.Length; bunch++)
        {
            origins[bunch] = Locate(room.Grid, bunches[bunch].Origin);
        }

        return new GridView<T>(
            parcel.View(room.Windows),
            layout.Windows.Length,
            layout.Start,
            Turn: layout.Closed ? layout.Span : 0,
            BinsPerSecond: Precision<T>.Round(1 / room.Grid.Width),
            CommonOrigin: Locate(room.Grid, time: 0),
            parcel.View(room.Origins));
    }

    private readonly record struct Room(BinGrid Grid, Parcel.Section<Window> Windows, Parcel.Section<BinOrigin<T>> Origins);
}
