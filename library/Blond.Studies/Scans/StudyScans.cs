using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A scan as the manifest lists it.</summary>
/// <param name="Name">As given in the script.</param>
/// <param name="Folder">The name of its folder.</param>
/// <param name="Fingerprint">That of the study when it began.</param>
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
        _ => new StudyScans(null),
    };

    public StudySession? Session => session;

    public ScanSettings Settings => session?.ScanSettings ?? new();

    public StudyScans Study => this;

    public ScanNames Names { get; } = new();

    public IEnumerable<ScanSummary> Begun => begun;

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
            var movedAside = Aside(folder.Parent, folder.Name).Concat(Aside(folder, "earlier"))
                .OrderByDescending(aside => aside.Stamp, StringComparer.Ordinal).ThenByDescending(aside => aside.Number).Select(aside => aside.Path);

            // Every share finds the thresholds before the scan for itself, and the last job takes those of the first.
            return [folder.FullName, Submission.FolderOfShare(folder.FullName, 0), .. movedAside];
        }
    }

    public string OpenFolder() => Path.GetFullPath(session?.OpenFolder() ?? TableFiles.DefaultFolder);

    public void Add(ScanSummary scan) => begun.Enqueue(scan);

    public void Save(string name, Table table)
    {
        if (session is not null)
        {
            session.Save(name, table);
        }
        else if (new TableFiles(OpenFolder()).Write(name, table).Warning is { } renamed)
        {
            Warned(renamed);
        }
    }

    public void Save(string name, FigureFile figure)
    {
        if (session is not null)
        {
            session.SaveFigure(name, figure);
        }
        else if (new TableFiles(OpenFolder()).Write(name, figure).Warning is { } renamed)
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
        foreach (var parameter in result.Parameters)
        {
            // A point that went on from a checkpoint knows only the name of what its earlier turns had read.
            var known = new Parameter(parameter.Name, Typed(parameter, parameter.Value), Typed(parameter, parameter.Default), parameter.Setting is not null);
            session?.Recall(parameter.Name, parameter.Type == TypeCode.Empty ? null : known);
        }
    }

    private static object? Typed(PointParameter parameter, string? text) => text is null ? null : Convert.ChangeType(text, parameter.Type, CultureInfo.InvariantCulture);

    // As ResultsFolder names what it moves aside.
    private static IEnumerable<(string Path, string Stamp, int Number)> Aside(DirectoryInfo? parent, string stem) =>
        from folder in parent is { Exists: true } ? parent.GetDirectories("*", new EnumerationOptions { AttributesToSkip = 0 }) : []
        let match = Regex.Match(folder.Name, $@"^{Regex.Escape(stem)}\.([0-9]{{8}}T[0-9]{{6}}Z)(?:-([0-9]{{1,9}}))?\z")
        where match.Success
        select (folder.FullName, match.Groups[1].Value, match.Groups[2].Success ? int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture) : 1);
}
