using System.CommandLine;
using System.Globalization;
using Blond.Workbench.Converging;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws converge study.csx</c>: runs a study with each numerical setting varied, and compares every table.</summary>
internal static class ConvergeCommand
{
    private const double DefaultTolerance = 0.01;

    public static Command Create()
    {
        var command = new Command(
            "converge",
            "Runs a study as it is, with bins half as wide, with four times the particles and with another seed, " +
            "and gives the change of every saved column.");
        var options = new StudyOptions(command);
        var tolerance = new Option<string?>("--tolerance")
        {
            Description = Invariant($"The largest change that passes, as a share of a column's scale. By default, {DefaultTolerance}."),
            HelpName = "SHARE",
        };
        var output = new Option<string?>("--out")
        {
            Description = "The folder for the runs and the verdict. By default, results/<study>-convergence.",
            HelpName = "DIR",
        };
        var resume = new Option<bool>("--resume")
        {
            Description = "Keep the finished runs even if they have a verdict, as to judge them with another tolerance.",
        };
        var reuse = new Option<bool>("--reuse") { Description = RunCommand.ReuseHelp };
        foreach (var option in new Option[] { tolerance, output, resume, reuse })
        {
            command.Options.Add(option);
        }

        command.SetAction(parsed =>
        {
            var share = ReadTolerance(parsed.GetValue(tolerance));
            var request = options.Read(parsed);
            var named = parsed.GetValue(output);
            var folder = RunCommand.ResultsPath(request, named) + (named is null ? "-convergence" : "");
            var series = new RunSeries(new SeriesFolder(folder), request, () => options.Read(parsed))
            {
                Resume = parsed.GetValue(resume),
                Reuse = parsed.GetValue(reuse),
            };
            return ScriptRunner.RunWithSequel(() => Converge(series, Path.GetFileNameWithoutExtension(request.Script.Path), share));
        });
        return command;
    }

    private static double ReadTolerance(string? text)
    {
        if (text is null)
        {
            return DefaultTolerance;
        }

        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var share) && share > 0 && double.IsFinite(share))
        {
            return share;
        }

        throw new InputException($"--tolerance {text} is no share above zero. Write 0.02 for 2%.");
    }

    private static int Converge(RunSeries series, string name, double tolerance)
    {
        var exitCode = series.RunAll();
        if (exitCode != ExitCode.Done)
        {
            return exitCode;
        }

        var verdict = new Convergence(series.Results!, tolerance);
        Console.Out.WriteLine($"\n{ConvergenceText.Of(verdict)}");
        ParquetTable.Write(series.Folder.Verdict, verdict.ToTable());
        ConvergenceReport.Write(series.Folder.Report, name, verdict);
        series.MarkJudged();
        series.Note($"Report: {ShortPath.Of(series.Folder.Report)}");
        return verdict.Passes ? ExitCode.Done : ExitCode.Failed;
    }
}
