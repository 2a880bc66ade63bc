using System.CommandLine;
using System.Globalization;

namespace Blond.Workbench.Commands;

/// <summary><c>--threads</c>, of every command that tracks.</summary>
internal static class ThreadsOption
{
    public const string Name = "--threads";

    public static Option Create(string byDefault = "every core") => new Option<string?>(Name)
    {
        Description = $"The most threads to track on. By default, {byDefault}.",
        HelpName = "N",
    };

    /// <summary>Null if it is not given.</summary>
    public static int? Read(ParseResult parsed)
    {
        var text = parsed.GetValue<string?>(Name);
        if (text is null)
        {
            return null;
        }

        if (int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count > 0)
        {
            return count;
        }

        throw new InputException($"{Name} {text} is not a number of threads. Give a whole number above zero.");
    }

    /// <summary>The option as given, to hand on to another command.</summary>
    public static string[] Words(ParseResult parsed) => Read(parsed) is { } count ? [Name, Invariant($"{count}")] : [];
}
