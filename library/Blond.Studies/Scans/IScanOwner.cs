namespace Blond;

/// <summary>What a scan runs in: the study, or a point of another scan.</summary>
internal interface IScanOwner
{
    StudyScans Study { get; }

    /// <summary>The folders that hold what earlier runs stored for this owner, the latest first.</summary>
    IEnumerable<string> EarlierFolders { get; }

    ScanNames Names { get; }

    /// <summary>Makes its folder ready to be written, and gives the full path.</summary>
    string OpenFolder();

    void Save(string name, Table table);

    /// <summary>Takes a name without its extension.</summary>
    void Save(string name, FigureFile figure);

    void Warned(Warning warning);

    /// <summary>Takes note of what a point of one of its scans read and saved, in this run or in an earlier run.</summary>
    void Include(string scanFolderName, PointResult result);
}
