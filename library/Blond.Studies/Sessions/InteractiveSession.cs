namespace Blond;

/// <summary>
/// One input of the REPL, or one cell in Jupyter: a parameter has its default, and a table is saved at once, with no manifest.
/// </summary>
/// <remarks>
/// Each input gets a new session, so that a cell that is run again warns again, and its progress starts from nothing.
/// </remarks>
/// <param name="display">Gets progress, notes and warnings.</param>
internal sealed class InteractiveSession(IStudyDisplay display)
    : StudySession(new ParameterSet(settings: new Dictionary<string, string>(), calls: []), display)
{
    private readonly TableFiles tableFiles = new(Path.GetFullPath(TableFiles.DefaultFolder));

    public override void Save(string name, Table table)
    {
        lock (Gate)
        {
            var saved = tableFiles.Write(name, table);
            Display.Note($"Saved {ShownPath(saved.File)}, {Format.Count(saved.Rows, "row")}.");
        }
    }

    public override void SaveFigure(string name, FigureFile figure)
    {
        lock (Gate)
        {
            var saved = tableFiles.Write(name, figure);
            Display.Note($"Saved {ShownPath(saved.File)}.");
        }
    }

    public override void Show(object value)
    {
    }

    public override void FileRead(string path)
    {
    }

    private string ShownPath(string file) => ShortPath.Of(Path.GetFullPath(Path.Combine(OpenFolder(), file)));
}
