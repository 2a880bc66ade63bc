using PureHDF;

namespace Blond;

/// <summary>How MATLAB keeps its variables in an HDF5 file, which it calls a MAT-file of version 7.3.</summary>
internal static class MatlabVariable
{
    private const string ClassAttribute = "MATLAB_class";

    private static readonly string[] NumberClasses =
        ["double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"];

    public static bool IsMarked(IH5Dataset dataset) => dataset.AttributeExists(ClassAttribute);

    /// <summary>Whether a group holds the insides of cells, of objects or of a sparse matrix, and so no columns.</summary>
    public static bool IsBookkeeping(string name, IH5Group group) =>
        name is "#refs#" or "#subsystem#" || group.AttributeExists("MATLAB_sparse");

    /// <summary>Text, objects and the size of an empty matrix are stored as whole numbers too.</summary>
    public static bool HoldsNumbers(IH5Dataset dataset) => !dataset.AttributeExists("MATLAB_empty")
        && (!IsMarked(dataset) || NumberClasses.Contains(dataset.Attribute(ClassAttribute).Read<string>()));

    /// <summary>The array as MATLAB shows it. MATLAB stores its axes in reverse, and gives vectors and scalars two.</summary>
    public static StoredArray AsShown(StoredArray stored) => stored.Shape switch
    {
        [1, 1] => stored with { Shape = [] },
        [1, var length] => stored with { Shape = [length] },
        [var length, 1] => stored with { Shape = [length] },
        [var columns, var rows] => stored with
        {
            Shape = [rows, columns],
            Read = () => StoredArray.ByRows(stored.Read(), (int)rows, (int)columns, stored.IsComplex ? 2 : 1),
        },
        _ => stored with { Shape = [.. stored.Shape.Reverse()] },
    };
}
