using PureHDF;

namespace Blond;

/// <summary>Walks the groups of an HDF5 file, and refuses the links that lead in a circle or out of the file.</summary>
/// <param name="root">The file.</param>
/// <param name="wanted">The path of the array or group to walk, without slashes at its ends; empty for all.</param>
/// <param name="source">Words the refusals.</param>
internal sealed class Hdf5Tree(IH5Group root, string wanted, Source source)
{
    /// <summary>The HDF5 library itself follows at most 16 soft links for one path.</summary>
    private const int MostSoftLinks = 16;

    private const int DeepestGroup = 16;

    private readonly Dictionary<ulong, Dictionary<string, Hdf5Link>> linksByGroup = [];
    private int softLinksFollowed;

    /// <summary>Each dataset with its path.</summary>
    public IEnumerable<(string Path, IH5Dataset Dataset)> Datasets() => Datasets(root, "", [Hdf5Links.Address(root)]);

    private IEnumerable<(string Path, IH5Dataset Dataset)> Datasets(IH5Group group, string prefix, ulong[] enclosing)
    {
        foreach (var (name, child) in Children(group, prefix))
        {
            if (child is IH5Dataset dataset)
            {
                yield return (prefix + name, dataset);
            }
            else if (child is IH5Group inner && enclosing.Length <= DeepestGroup && !MatlabVariable.IsBookkeeping(name, inner))
            {
                var address = Hdf5Links.Address(inner);
                if (enclosing.Contains(address))
                {
                    throw Refuse(prefix + name, "refers to a group that holds the link itself");
                }

                foreach (var found in Datasets(inner, $"{prefix}{name}/", [.. enclosing, address]))
                {
                    yield return found;
                }
            }
        }
    }

    private IEnumerable<(string Name, IH5Object? Child)> Children(IH5Group group, string prefix)
    {
        var links = Links(group).Values;
        if (links.All(link => link.IsHard))
        {
            return group.Children().Where(child => IsWanted(prefix + child.Name)).Select(child => (child.Name, (IH5Object?)child));
        }

        return links.Where(link => IsWanted(prefix + link.Name)).Select(link =>
        {
            softLinksFollowed = 0;
            return (link.Name, Follow(group, link, prefix + link.Name));
        });
    }

    /// <summary>Whether the path is the wanted one, lies within it, or is on the way to it.</summary>
    private bool IsWanted(string path) => wanted.Length == 0
        || $"{path}/".StartsWith($"{wanted}/", StringComparison.Ordinal)
        || wanted.StartsWith($"{path}/", StringComparison.Ordinal);

    /// <summary>Null for a link whose target is gone. <paramref name="origin"/> is the link that a refusal names.</summary>
    private IH5Object? Follow(IH5Group group, Hdf5Link link, string origin)
    {
        if (link.OtherFile is not null)
        {
            throw Refuse(origin, $"refers to the file \"{Source.Printable(link.OtherFile)}\", and links between files are not followed");
        }

        if (link.Path is null)
        {
            return group.Get(link.Name);
        }

        if (++softLinksFollowed > MostSoftLinks)
        {
            throw Refuse(origin, "refers to itself, directly or through other links");
        }

        IH5Object? current = link.Path.StartsWith('/') ? root : group;
        foreach (var name in link.Path.Split('/').Where(name => name is not ("" or ".")))
        {
            current = current is IH5Group inner && Links(inner).TryGetValue(name, out var next) ? Follow(inner, next, origin) : null;
        }

        return current;
    }

    private Dictionary<string, Hdf5Link> Links(IH5Group group)
    {
        var address = Hdf5Links.Address(group);
        if (!linksByGroup.TryGetValue(address, out var links))
        {
            links = Hdf5Links.Of(group).ToDictionary(link => link.Name);
            linksByGroup.Add(address, links);
        }

        return links;
    }

    private InputException Refuse(string link, string fault) => source.Refuse(
        $"has a link \"{Source.Printable(link)}\" that {fault}. Delete the link, or name an array or a group without it, " +
        "with the argument dataset.");
}
