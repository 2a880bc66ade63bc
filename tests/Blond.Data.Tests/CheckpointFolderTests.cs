namespace Blond.Data.Tests;

public class CheckpointFolderTests : FileTests
{
    [Theory]
    [InlineData("simulation-12", true)]
    [InlineData("simulation-notes", false)]
    [InlineData("simulation-1-old", false)]
    [InlineData("simulation-", false)]
    public void Only_numbered_folders_are_ours_to_remove(string name, bool ours)
    {
        var inner = Directory.CreateDirectory(Path.Combine(PathOf("checkpoints"), name)).FullName;
        Assert.Equal(ours, CheckpointFolder.IsInUse(PathOf("checkpoints")));

        new CheckpointFolder(PathOf("checkpoints"), new(Resumes: false, () => { }, _ => { }, _ => { })).Tidy();
        Assert.Equal(!ours, Directory.Exists(inner));
    }
}
