namespace Blond;

/// <summary>A parameter, or a file by its path from the script's folder, that code has asked for while it ran.</summary>
internal readonly record struct StudyInput(bool IsFile, string Name)
{
    public override string ToString() => IsFile ? $"the file {Name}" : $"the parameter {Name}";
}
