namespace Blond;

/// <summary>The cells of one line of data.</summary>
internal readonly struct Row
{
    private readonly string[]? cells;
    private readonly TextRows? owner;
    private readonly int index;

    public Row(int line, string[] cells) => (Line, this.cells) = (line, cells);

    /// <summary>A row that is cut into cells only if someone asks for them.</summary>
    public Row(int line, TextRows owner, int index) => (Line, this.owner, this.index) = (line, owner, index);

    /// <summary>Its number in the file, counted from 1.</summary>
    public int Line { get; }

    public string[] Cells => cells ?? owner!.CellsOf(index);
}
