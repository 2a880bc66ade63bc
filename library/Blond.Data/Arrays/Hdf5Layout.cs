using System.Runtime.InteropServices;
using PureHDF;

namespace Blond;

/// <summary>The datasets of numbers in an HDF5 file.</summary>
internal static class Hdf5Layout
{
    /// <summary>
    /// The arrays that <paramref name="dataset"/> names or, if there are none, all of them for the refusal to list.
    /// </summary>
    public static StoredArray[] Arrays(IH5Group file, string? dataset, long fileBytes, bool isMatlab, Source source)
    {
        StoredArray[] Within(string path) => new Hdf5Tree(file, path, source).Datasets()
            .Select(found => Describe(found.Path, found.Dataset, fileBytes, isMatlab, source))
            .OfType<StoredArray>()
            .ToArray();
        var wanted = dataset?.Trim('/') ?? "";
        var arrays = Within(wanted);
        return arrays.Length > 0 || wanted.Length == 0 ? arrays : Within("");
    }

    /// <summary>Null for a dataset that holds no numbers.</summary>
    private static StoredArray? Describe(string path, IH5Dataset dataset, long fileBytes, bool isMatlab, Source source)
    {
        if (Reader(dataset) is not { } read || !MatlabVariable.HoldsNumbers(dataset))
        {
            return null;
        }

        double[] ReadIfSound()
        {
            // PureHDF gives zeros for a source that it does not find, and overflows the stack on one that is the dataset itself.
            if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
            {
                throw source.Refuse(
                    $"has a virtual dataset \"{Source.Printable(path)}\", which only refers to other datasets. " +
                    "Read those, or save its numbers as an ordinary dataset.");
            }

            return HasSoundSize(dataset, fileBytes)
                ? read()
                : throw new InvalidDataException($"the size of \"{dataset.Name}\" is damaged, or its numbers were never written");
        }

        long[] shape = [.. dataset.Space.Dimensions.Select(length => checked((long)length))];
        var array = new StoredArray(path, shape, dataset.Type.Class == H5DataTypeClass.Compound, Unit(dataset), ReadIfSound);
        return isMatlab || MatlabVariable.IsMarked(dataset) ? MatlabVariable.AsShown(array) : array;
    }

    // The library takes memory for whatever size a file claims. Only chunks may be compressed or left out.
    private static bool HasSoundSize(IH5Dataset dataset, long fileBytes)
    {
        var (lengths, limits) = (dataset.Space.Dimensions, dataset.Space.MaxDimensions);
        return lengths.Zip(limits).All(axis => axis.First <= axis.Second) && dataset.Layout.Class switch
        {
            H5DataLayoutClass.Chunked => dataset.Layout.Chunks.Zip(limits).All(axis => axis.First <= axis.Second || axis.Second == 0),
            _ => lengths.Aggregate((double)dataset.Type.Size, (bytes, length) => bytes * length) <= fileBytes,
        };
    }

    private static string Unit(IH5Dataset dataset) =>
        dataset.Attributes().FirstOrDefault(attribute => attribute is { Name: "unit" or "units", Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength })?.Read<string>() ?? "";

    // h5py calls the parts r and i, and MATLAB real and imag.
    private static bool IsComplex(IH5DataType type) =>
        type.Compound.Members is [{ Name: "r" or "real", Type.Class: H5DataTypeClass.FloatingPoint }, { Name: "i" or "imag" } imaginary]
        && imaginary.Offset == type.Size / 2;

    // The library converts no types, so each is read as it is stored.
    private static Func<double[]>? Reader(IH5Dataset dataset)
    {
        double[] As<T>() where T : unmanaged, INumberBase<T> => Widening.Of<T>(dataset.Read<T[]>());
        var type = dataset.Type;
        return (type.Class, type.Size, type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned) switch
        {
            (H5DataTypeClass.FloatingPoint, 8, _) => () => dataset.Read<double[]>(),
            (H5DataTypeClass.FloatingPoint, 4, _) => As<float>,
            (H5DataTypeClass.FloatingPoint, 2, _) => () => Widening.Of<Half>(MemoryMarshal.Cast<ushort, Half>(dataset.Read<ushort[]>())),
            (H5DataTypeClass.FixedPoint, 8, var signed) => signed ? As<long> : As<ulong>,
            (H5DataTypeClass.FixedPoint, 4, var signed) => signed ? As<int> : As<uint>,
            (H5DataTypeClass.FixedPoint, 2, var signed) => signed ? As<short> : As<ushort>,
            (H5DataTypeClass.FixedPoint, 1, var signed) => signed ? As<sbyte> : As<byte>,
            (H5DataTypeClass.Compound, 16, _) when IsComplex(type) =>
                () => MemoryMarshal.Cast<Complex, double>(dataset.Read<Complex[]>()).ToArray(),
            (H5DataTypeClass.Compound, 8, _) when IsComplex(type) =>
                () => Widening.Of<float>(MemoryMarshal.Cast<Vector2, float>(dataset.Read<Vector2[]>())),
            _ => null,
        };
    }
}
