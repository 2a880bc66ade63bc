namespace Blond.Testing;

public static class PandasSetUp
{
    /// <summary>Python lines that must come before a test reads Parquet with pandas.</summary>
    /// <remarks>
    /// By default pandas hands pyarrow a Python file object, and a program that ends right afterwards can hang for ever in
    /// pyarrow's threads (apache/arrow#50482). With pyarrow's own file system there is no such object.
    /// </remarks>
    public const string SafeExit = """
        import functools, pandas, pyarrow.fs
        pandas.read_parquet = functools.partial(pandas.read_parquet, filesystem=pyarrow.fs.LocalFileSystem())

        """;
}
