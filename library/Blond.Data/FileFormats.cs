namespace Blond;

/// <summary>Hands a file to the reader of its format. The content tells the format, not the name.</summary>
internal static class FileFormats
{
    /// <summary>Any file as headings and rows, in the file's own units.</summary>
    public static DataFile Open(string path, ReadOptions options) => Open(path, options, TextTable);

    /// <summary>As <see cref="Open(string, ReadOptions)"/>, but a file in ECHO's layout gives its longitudinal wake.</summary>
    public static DataFile OpenWake(string path, ReadOptions options) =>
        Open(path, options, (source, _) => EchoLayout.Parse(source, options) ?? TextTable(source, options));

    /// <summary>Any file as a table, in the library's units where the file's are known.</summary>
    /// <param name="path">The file, or the folder of a recording that is under way.</param>
    /// <param name="options">Which part of it.</param>
    /// <param name="numbersOnly">Leaves out the text and the row index of a text file.</param>
    public static Table ReadTable(string path, ReadOptions options, bool numbersOnly = false)
    {
        if (ParquetParts.AreIn(InputFile.Resolve(path)))
        {
            return ParquetParts.Read(InputFile.Resolve(path));
        }

        var fullPath = Locate(path, options);
        if (BinaryTable(fullPath, options) is { } stored)
        {
            return ParquetTable.Recognises(fullPath) ? stored : TableReader.InLibraryUnits(stored, fullPath);
        }

        if (!numbersOnly && options == new ReadOptions() && SavedCsv.Read(fullPath) is { } saved)
        {
            return TableReader.InLibraryUnits(saved, fullPath);
        }

        return TableReader.Read(TextTable(TextDecoding.Read(fullPath), options), numbersOnly);
    }

    /// <summary>Hands a file of many profiles to the function for its kind.</summary>
    public static Table OpenFrames(
        string path, ReadOptions options,
        Func<StoredArray[], Source, Table> ofArrays, Func<TomoscopeFile, Table> ofTomoscope, Func<DataFile, Table> ofTable)
    {
        var fullPath = Locate(path, options);
        if (ArrayFile.Read(fullPath, options.Dataset, ofArrays) is { } frames)
        {
            options.RefuseLastLine(fullPath);
            return frames;
        }

        if (BinaryTable(fullPath, options) is { } table)
        {
            return ofTable(DataFile.Of(table, fullPath));
        }

        var source = TextDecoding.Read(fullPath);
        if (TomoscopeFile.Parse(source, options.DecimalMark) is not { } tomoscope)
        {
            return ofTable(TextTable(source, options));
        }

        options.RefuseLastLine(fullPath);
        return ofTomoscope(tomoscope);
    }

    /// <summary>The single values at the top of a TFS, SDDS or tomoscope file, as a table of one row.</summary>
    public static Table ReadHeader(string path, int? page)
    {
        var options = new ReadOptions(Page: page);
        var fullPath = Locate(path, options);
        var values = BinarySdds.Read(fullPath, page)?.Parameters ?? TextHeader(TextDecoding.Read(fullPath), options);
        return values.Columns.Count > 0
            ? TableReader.InLibraryUnits(values, fullPath)
            : throw new InputException($"{fullPath} has no values in its header. Read its columns with Read.Table.");
    }

    /// <summary>Any file as headings and rows, with what the header of a TFS or SDDS file says of a ring.</summary>
    public static (DataFile Rows, LatticeHeader Header) OpenLattice(string path, ReadOptions options)
    {
        var rows = Open(path, options);
        var source = rows.Source;
        if (source.Lines.Count == 0)
        {
            var page = BinarySdds.Read(source.Path, options.Page);
            return (rows, page is { } sdds ? LatticeHeader.OfElegant(sdds.Parameters) : LatticeHeader.None);
        }

        if (SddsHeader.Recognises(source.Lines[0]))
        {
            return (rows, LatticeHeader.OfElegant(AsciiSdds.Parameters(source, options.Page)));
        }

        var isTfs = TfsLayout.Recognises(source, options);
        return (rows, isTfs ? LatticeHeader.OfMadX(TfsLayout.HeaderValues(source, options.SkipLines)) : LatticeHeader.None);
    }

    private static DataFile Open(string path, ReadOptions options, Func<Source, ReadOptions, DataFile> parseText)
    {
        var fullPath = Locate(path, options);
        return BinaryTable(fullPath, options) is { } table
            ? DataFile.Of(table, fullPath)
            : parseText(TextDecoding.Read(fullPath), options);
    }

    private static string Locate(string path, ReadOptions options)
    {
        options.Check();
        return InputFile.Locate(path);
    }

    /// <summary>Null for a file of text.</summary>
    private static Table? BinaryTable(string fullPath, ReadOptions options)
    {
        var table = ArrayFile.Read(fullPath, options.Dataset);
        if (table is null)
        {
            ForeignFormats.Refuse(fullPath);
            options.RefuseDataset(fullPath);
            if (BinarySdds.Read(fullPath, options.Page) is { } page)
            {
                options.RefuseLastLine(fullPath);
                return page.Columns.Columns.Count > 0 ? page.Columns : throw SddsHeader.NoColumns(new(fullPath));
            }

            table = ParquetTable.Recognises(fullPath) ? ParquetTable.Read(fullPath) : null;
        }

        if (table is not null)
        {
            options.RefusePage(fullPath);
            options.RefuseLastLine(fullPath);
        }

        return table;
    }

    private static DataFile TextTable(Source source, ReadOptions options)
    {
        if (SddsHeader.Recognises(source.Lines[0]))
        {
            options.RefuseLastLine(source.Path);
            return AsciiSdds.Columns(source, options.Page);
        }

        options.RefusePage(source.Path);
        if (options.LastLine < source.Lines.Count)
        {
            source = source with { Lines = source.Lines.First(options.LastLine.Value) };
        }

        return TfsLayout.Parse(source, options) ?? TextLayout.Parse(source, options);
    }

    private static Table TextHeader(Source source, ReadOptions options)
    {
        if (SddsHeader.Recognises(source.Lines[0]))
        {
            return AsciiSdds.Parameters(source, options.Page);
        }

        options.RefusePage(source.Path);
        return TomoscopeFile.Parse(source, options.DecimalMark)?.Header ?? TfsLayout.HeaderValues(source);
    }
}
