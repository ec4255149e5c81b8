using CurveSwarm.Numerics;

namespace CurveSwarm.Tests;

public class AtomicFileTests
{
    [Fact]
    public void A_write_that_fails_half_way_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.json", "old");
        IOException error = Assert.Throws<IOException>(() => AtomicFile.Write(file, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));
        Assert.Equal($"cannot write '{file}': No space left on device.", error.Message);
        AtomicFile.CheckWritable(folder["b.json"]);
        Assert.Equal([file], Directory.GetFiles(folder.Folder));
        Assert.Equal("old", File.ReadAllText(file));
    }

    [Fact]
    public void A_link_stays_a_link_and_a_private_file_stays_private()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("This needs Unix permissions.");
            return;
        }

        using var folder = new ScratchFolder();
        string file = folder.Write("a.json", "old");
        File.SetUnixFileMode(file, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(folder["link.json"], "a.json");
        AtomicFile.Write(folder["link.json"], stream => stream.Write("new"u8));
        Assert.Equal(
            ("new", UnixFileMode.UserRead | UnixFileMode.UserWrite), (File.ReadAllText(file), File.GetUnixFileMode(file)));
    }

    [Fact]
    public void A_missing_folder_and_a_folder_for_a_file_are_known_beforehand()
    {
        using var folder = new ScratchFolder();
        Assert.Contains(
            "does not exist", Assert.Throws<InputException>(() => AtomicFile.CheckWritable(folder["no/a.json"])).Message);
        Assert.Contains("not of a folder", Assert.Throws<InputException>(() => AtomicFile.CheckWritable(folder.Folder)).Message);
    }

    [Fact]
    public void A_read_only_folder_is_known_beforehand()
    {
        if (OperatingSystem.IsWindows() || Environment.IsPrivilegedProcess)
        {
            Assert.Skip("This needs a Unix user other than root.");
            return;
        }

        using var folder = new ScratchFolder();
        File.SetUnixFileMode(folder.Folder, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Assert.Contains(
            "permission is denied", Assert.Throws<IOException>(() => AtomicFile.CheckWritable(folder["a.json"])).Message);
    }
}
