namespace Blond.Python;

/// <summary>Shows our objects in a Python notebook as the C# kernel shows them.</summary>
public static class Notebook
{
    private static readonly NotebookHtml Outputs = new();

    /// <summary>The HTML of a figure, a table or a description.</summary>
    /// <param name="value">What to show.</param>
    /// <param name="cell">The cell that is running, if the front end tells.</param>
    /// <param name="isFirstOfCell">Whether nothing has been shown since that cell was started.</param>
    public static string Html(object value, string? cell, bool isFirstOfCell)
    {
        if (isFirstOfCell)
        {
            Outputs.BeginCell(cell);
        }

        return Outputs.Of(ShownValue.Of(value));
    }
}
