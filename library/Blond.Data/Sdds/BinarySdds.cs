using System.Text;

namespace Blond;

/// <summary>One page of an SDDS file, in the file's own units. The parameters are a table of one row.</summary>
internal sealed record SddsPage(Table Parameters, Table Columns);

/// <summary>
/// The pages of an SDDS file with mode=binary. Each has its number of rows, its parameters, its arrays, and the rows.
/// </summary>
internal sealed class BinarySdds(Source source, SddsHeader header, SddsValues values)
{
    /// <summary>Null for a file of another kind, and for SDDS with mode=ascii.</summary>
    public static SddsPage? Read(string path, int? page)
    {
        using var stream = InputFile.Open(path);
        var start = new byte[5];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!SddsHeader.Recognises(Encoding.ASCII.GetString(start)))
        {
            return null;
        }

        stream.Position = 0;
        var source = new Source(path);
        var header = SddsHeader.Parse(TextLines(stream), source);
        if (!header.IsBinary)
        {
            return null;
        }

        _ = TextLines(stream).Take(header.Setting("additional_header_lines")).Count();
        try
        {
            return new BinarySdds(source, header, new(stream, header.IsBigEndian)).Choose(page);
        }
        catch (EndOfStreamException)
        {
            throw source.Refuse(
                "is a binary SDDS file that is cut short or damaged: a page claims more than the file holds. Copy it again, " +
                "in binary mode.");
        }
        catch (InvalidDataException damage)
        {
            throw source.Refuse($"cannot be read as binary SDDS: {damage.Message}. Mend its header, or copy it again.");
        }
    }

    // Byte by byte, since a reader of text would read ahead into the binary pages.
    private static IEnumerable<string> TextLines(Stream stream)
    {
        var line = new List<byte>();
        for (var next = stream.ReadByte(); next >= 0 && line.Count <= FileLimits.LineLength; next = stream.ReadByte())
        {
            if (next != '\n')
            {
                line.Add((byte)next);
                continue;
            }

            // Lines of an ASCII file may end in a carriage return alone.
            foreach (var text in Encoding.UTF8.GetString([.. line]).TrimEnd('\r').Split('\r'))
            {
                yield return text;
            }

            line.Clear();
        }

        foreach (var text in Encoding.UTF8.GetString([.. line]).Split('\r'))
        {
            yield return text;
        }
    }

    private SddsPage Choose(int? wanted)
    {
        SddsPage? chosen = null;
        var pages = 0;
        while (pages != wanted && values.BytesLeft > 0)
        {
            pages++;
            var page = NextPage(keep: pages == (wanted ?? 1));
            chosen ??= page;
        }

        SddsHeader.CheckChoice(source, wanted, pages);
        return chosen!;
    }

    /// <summary>Null for a page that is passed over.</summary>
    private SddsPage? NextPage(bool keep)
    {
        var rows = values.RowCount();
        Column[] parameters = [.. header.Parameters.Select(NextParameter)];
        header.Arrays.ForEach(SkipArray);

        var leastRowBytes = header.Columns.Sum(SddsValues.LeastBytes);
        if (!header.RowCountIsUpperBound && (double)rows * leastRowBytes > values.BytesLeft)
        {
            throw new EndOfStreamException();
        }

        var numbers = leastRowBytes == 0 ? 0 : Math.Min(rows, values.BytesLeft / leastRowBytes) * header.Columns.Count;
        if (keep && numbers > FileLimits.Numbers)
        {
            throw source.Refuse(
                $"holds {Format.Plain(numbers)} values in a page, and the limit is {Format.Plain(FileLimits.Numbers)}. " +
                "Save a smaller file.");
        }

        Column?[] columns = [.. header.Columns.Select(field => keep ? Empty(field) : null)];
        if (header.Setting("column_major_order") != 0)
        {
            ReadByColumns(columns, rows);
        }
        else
        {
            ReadByRows(columns, rows);
        }

        return keep ? new(new(parameters), new(columns.OfType<Column>()) { Description = header.Description }) : null;
    }

    private void ReadByColumns(Column?[] columns, long rows)
    {
        for (var column = 0; column < columns.Length; column++)
        {
            for (var row = 0L; row < rows; row++)
            {
                ReadValue(header.Columns[column], columns[column]);
            }
        }
    }

    private void ReadByRows(Column?[] columns, long rows)
    {
        for (var row = 0L; row < rows && columns.Length > 0; row++)
        {
            if (header.RowCountIsUpperBound && values.BytesLeft == 0)
            {
                return;
            }

            for (var column = 0; column < columns.Length; column++)
            {
                ReadValue(header.Columns[column], columns[column]);
            }
        }
    }

    private Column NextParameter(SddsField field)
    {
        if (field.FixedValue is not null)
        {
            return SddsHeader.Parameter(field, field.FixedValue, source);
        }

        var parameter = Empty(field);
        ReadValue(field, parameter);
        return parameter;
    }

    private void SkipArray(SddsField field)
    {
        var elements = 1.0;
        for (var axis = 0; axis < field.Dimensions; axis++)
        {
            elements *= values.Length();
        }

        for (var element = 0L; element < elements; element++)
        {
            ReadValue(field, target: null);
        }
    }

    private void ReadValue(SddsField field, Column? target)
    {
        if (field.IsText)
        {
            var text = values.Text(field);
            (target as Column<string?>)?.Add(text);
        }
        else
        {
            var number = values.Number(field);
            (target as Column<double>)?.Add(number);
        }
    }

    private static Column Empty(SddsField field) =>
        Column.Empty(field.Name, field.Unit, field.IsText ? ColumnKind.Text : ColumnKind.Number);
}
