namespace Blond;

/// <summary>The largest files that are read. They lie far above real use, and turn a wrong file into a message where it would exhaust memory or patience.</summary>
internal static class FileLimits
{
    public const long TextBytes = 500_000_000;

    public const int LineLength = 1_000_000, Columns = 20_000;

    /// <summary>In the arrays of an HDF5 or NumPy file that are read together, or in a page of binary SDDS.</summary>
    public const long Numbers = 500_000_000;

    /// <summary>A longer cell is text, and never a number or a name with a unit. That keeps every pattern quick.</summary>
    public const int CellLength = 200;
}
