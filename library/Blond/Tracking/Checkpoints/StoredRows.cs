namespace Blond;

/// <summary>The columns of a recording, without their values, and the parts of the recording that are in files.</summary>
internal sealed record StoredRows(IReadOnlyList<Column> Columns, IReadOnlyList<(int Rows, string Checksum)> Parts)
{
    public static StoredRows Kept(StateStream state, StoredRows? rows)
    {
        var columns = state.KeptList(rows?.Columns ?? [], column => KeptHeading(state, column));
        var parts = state.KeptList(rows?.Parts ?? [], part => (state.Kept(part.Rows), state.Kept(part.Checksum ?? "")));
        return new StoredRows(columns, parts);
    }

    private static Column KeptHeading(StateStream state, Column? column)
    {
        var name = state.Kept(column?.Name ?? "");
        var unit = state.Kept(column?.Unit ?? "");
        var kind = (ColumnKind)state.Kept((int)(column?.Kind ?? 0));
        return Column.Empty(name, unit, kind);
    }
}
