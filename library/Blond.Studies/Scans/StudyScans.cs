using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A scan as the manifest lists it.</summary>
/// <param name="Name">As given in the script.</param>
/// <param name="Folder">The name of its folder.</param>
/// <param name="Fingerprint">The hash of its fingerprint when it began.</param>
/// <param name="Progress">The numbers of its points.</param>
internal sealed record ScanSummary(string Name, string Folder, string Fingerprint, ScanProgress Progress);

/// <summary>The study as the owner of its scans.</summary>
/// <param name="session">Null in a plain program.</param>
internal sealed class StudyScans(StudySession? session) : IScanOwner
{
    private readonly ConcurrentQueue<ScanSummary> begun = [];

    public static IScanOwner Current => RunContext.Current.Observer switch
    {
        PointRun point => point,
        StudySession study => study.Scans,
        _ => new StudyScans(session: null),
    };

    public StudySession? Session => session;

    public ScanSettings Settings => session?.ScanSettings ?? new ScanSettings();

    public StudyScans Study => this;

    public ScanNames Names { get; } = new();

    public IEnumerable<ScanSummary> Begun => begun;

    /// <summary>The calls of scans in the code that is running, as the host has read them. A study without scans never asks.</summary>
    public Lazy<IReadOnlyList<ScanSite>> Sites { get; set; } = new(() => []);

    /// <summary>An error for the first scan in which every point failed; null if there was none.</summary>
    public string? TotalFailure { get; set; }

    public IEnumerable<string> EarlierFolders
    {
        get
        {
            // A reproduction computes every point anew.
            if (RunContext.Current.StoredCopy is not null)
            {
                return [];
            }

            var folder = new DirectoryInfo(Settings.Share?.Results ?? OpenFolder());
            var movedBeside = MovedAside(folder.Parent, stem: folder.Name);
            var movedInside = MovedAside(folder, stem: "earlier");
            var latestFirst = movedBeside.Concat(movedInside)
                .OrderByDescending(aside => aside.Stamp, StringComparer.Ordinal)
                .ThenByDescending(aside => aside.Number);

            // Each share finds for itself the thresholds that come before the scan.
            // The last job takes the trials that the first share has stored.
            var folderOfFirstShare = Submission.FolderOfShare(folder.FullName, 0);
            return [folder.FullName, folderOfFirstShare, .. latestFirst.Select(aside => aside.Path)];
        }
    }

    public string OpenFolder() => Path.GetFullPath(session?.OpenFolder() ?? TableFiles.DefaultFolder);

    public void Add(ScanSummary scan) => begun.Enqueue(scan);

    public void Save(string name, Table table)
    {
        if (session is not null)
        {
            session.Save(name, table);
            return;
        }

        var saved = new TableFiles(OpenFolder()).Write(name, table);
        if (saved.Warning is { } renamed)
        {
            Warned(renamed);
        }
    }

    public void Save(string name, FigureFile figure)
    {
        if (session is not null)
        {
            session.SaveFigure(name, figure);
            return;
        }

        var saved = new TableFiles(OpenFolder()).Write(name, figure);
        if (saved.Warning is { } renamed)
        {
            Warned(renamed);
        }
    }

    public void Warned(Warning warning)
    {
        if (session is not null)
        {
            session.Warned(warning);
        }
        else
        {
            RunContext.Current.WarnOrPrint(warning);
        }
    }

    public void Include(string scanFolderName, PointResult result)
    {
        if (result.SettingsUsed is { } settings)
        {
            session?.Used(settings);
        }

        foreach (var parameter in result.Parameters)
        {
            session?.Recall(parameter.Name, ToParameter(parameter));
        }
    }

    private static Parameter? ToParameter(PointParameter stored)
    {
        // A point that went on from a checkpoint knows only the name of a parameter that its earlier turns had read.
        if (stored.Type == TypeCode.Empty)
        {
            return null;
        }

        var value = Parse(stored.Value, stored.Type);
        var defaultValue = Parse(stored.Default, stored.Type);
        return new Parameter(stored.Name, value, defaultValue, IsSet: stored.Setting is not null);
    }

    private static object? Parse(string? text, TypeCode type) =>
        text is null ? null : Convert.ChangeType(text, type, CultureInfo.InvariantCulture);

    /// <summary>The folders that <see cref="ResultsFolder.MoveEarlierAside"/> has made.</summary>
    /// <remarks>Their names are as in <c>stem.20260131T120000Z</c>, with a number such as <c>-2</c> for a repeat.</remarks>
    private static IEnumerable<(string Path, string Stamp, int Number)> MovedAside(DirectoryInfo? parent, string stem)
    {
        if (parent is null || !parent.Exists)
        {
            yield break;
        }

        var pattern = $@"^{Regex.Escape(stem)}\.(?<stamp>[0-9]{{8}}T[0-9]{{6}}Z)(?:-(?<number>[0-9]{{1,9}}))?\z";
        var withHidden = new EnumerationOptions { AttributesToSkip = FileAttributes.None };
        foreach (var folder in parent.GetDirectories("*", withHidden))
        {
            var match = Regex.Match(folder.Name, pattern);
            if (match.Success)
            {
                var digits = match.Groups["number"];
                var number = digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 1;
                yield return (folder.FullName, match.Groups["stamp"].Value, number);
            }
        }
    }
}
