namespace Blond;

/// <summary>
/// The arguments that every <see cref="Read"/> method has: which part of a file is read, and how its numbers are
/// written.
/// </summary>
internal sealed record ReadOptions(
    int SkipLines = 0, char? DecimalMark = null, string? Dataset = null, int? LastLine = null, int? Page = null)
{
    public void Check()
    {
        Require.NotNegative(SkipLines, "skipLines");
        if (DecimalMark is not (null or '.' or ','))
        {
            throw new InputException(
                $"decimalMark is '{DecimalMark}', which is neither a point nor a comma. Give '.' or ','.");
        }

        if (LastLine <= SkipLines)
        {
            throw new InputException(Invariant(
                $"lastLine is {LastLine}, which leaves no line to read. Count from the top of the file, and give more than {SkipLines}."));
        }

        if (Page < 1)
        {
            throw new InputException(Invariant($"page is {Page}, but pages count from 1. Give 1 for the first."));
        }
    }

    public void RefuseDataset(string path)
    {
        if (Dataset is not null)
        {
            throw new InputException(
                $"{path} is neither an HDF5 file nor a NumPy archive, so it has no dataset \"{Dataset}\". " +
                "Leave that argument out.");
        }
    }

    public void RefusePage(string path)
    {
        if (Page is not null)
        {
            throw new InputException($"{path} is no SDDS file, so it has no pages. Leave out the argument page.");
        }
    }

    public void RefuseLastLine(string path)
    {
        if (LastLine is not null)
        {
            throw new InputException(
                $"{path} is no plain text table, so it cannot be read in part. Leave out the argument lastLine.");
        }
    }
}
