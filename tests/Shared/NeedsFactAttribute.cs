namespace Blond.Testing;

/// <summary>A test that runs only where environment variables name the programs and files that it needs.</summary>
public sealed class NeedsFactAttribute : FactAttribute
{
    public const string Python = "BLOND_PYTHON", Chromium = "BLOND_CHROMIUM", InstalledTool = "BLOND_INSTALLED_TOOL", SampleFiles = "BLOND_SAMPLE_FILES";
    public const string Slurm = "BLOND_SLURM", HtCondor = "BLOND_HTCONDOR", Unshare = "BLOND_UNSHARE";

    /// <summary>A Python that has JupyterLab, nbconvert and jupyter_client.</summary>
    public const string Jupyter = "BLOND_JUPYTER";
    public const string Gpu = "BLOND_GPU", Ptxas = "BLOND_PTXAS";

    /// <summary>A C compiler for Linux, which builds stand-ins for native libraries.</summary>
    public const string CCompiler = "BLOND_CC";

    public NeedsFactAttribute(params string[] variables)
    {
        if (variables.Where(variable => string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable))).ToArray() is [_, ..] missing)
        {
            Skip = $"Set {string.Join(" and ", missing)}, as the scripts in .ci do.";
        }
    }
}
