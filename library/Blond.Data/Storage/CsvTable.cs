using System.Globalization;
using CsvHelper;

namespace Blond;

/// <summary>Tables as CSV, for spreadsheets: a header of names with their units, and numbers with every digit.</summary>
internal static class CsvTable
{
    // The mark is what makes Excel read UTF-8, and so "Ω" and "µ".
    private static readonly CsvWriterOptions Options = new() { Injection = CsvInjection.Escape, WriteByteOrderMark = true };

    /// <summary>Writes by write-then-rename. Text that a spreadsheet would take for a formula gets an apostrophe in front.</summary>
    public static void Write(string path, Table table) => AtomicFile.Write(path, stream => Write(stream, table, Options));

    /// <summary>For another program to read, so without the mark.</summary>
    public static void Write(Stream stream, Table table) => Write(stream, table, new() { Injection = CsvInjection.Escape });

    private static void Write(Stream stream, Table table, CsvWriterOptions options)
    {
        var (columns, rows) = (table.Columns, table.RowCount);
        using var writer = CsvWriter.Create(stream, options, leaveOpen: true);
        foreach (var column in columns)
        {
            WriteText(writer, column.ToString(), isLiteral: column.Unit.Length == 0 && CsvText.SeemsToHoldUnit(column.Name));
        }

        writer.EndRecord();
        for (var row = 0; row < rows; row++)
        {
            foreach (var column in columns)
            {
                WriteCell(writer, column, row);
            }

            writer.EndRecord();
        }
    }

    private static void WriteText(CsvWriter writer, string text, bool isLiteral = false) =>
        writer.WriteField(CsvText.WithGuard(text), isLiteral || CsvText.NeedsQuotes(text) ? CsvQuoting.Always : CsvQuoting.WhenNeeded);

    private static void WriteCell(CsvWriter writer, Column column, int row)
    {
        switch (column.Kind)
        {
            // Not -Infinity, which a spreadsheet would read as a formula.
            case ColumnKind.Number when !double.IsNegativeInfinity(column.NumberAt(row)):
                writer.WriteField(column.NumberAt(row));
                break;
            case ColumnKind.WholeNumber:
                writer.WriteField(long.Parse(column.TextAt(row), CultureInfo.InvariantCulture));
                break;
            case ColumnKind.Flag:
                writer.WriteField(column.TextAt(row));
                break;
            default:
                WriteText(writer, column.TextAt(row));
                break;
        }
    }
}
