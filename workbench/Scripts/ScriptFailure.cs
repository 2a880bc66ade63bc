using System.Diagnostics;
using System.Reflection;

namespace Blond.Workbench.Scripts;

/// <summary>Tells an exception as an error at a line of the script, without the frames of the host or the library.</summary>
internal static class ScriptFailure
{
    private const int MostCallers = 5;

    /// <param name="thrown">What the code threw.</param>
    /// <param name="path">The script or cell that ran.</param>
    /// <param name="sources">The files whose lines may be quoted.</param>
    /// <param name="isUsers">Tells the user's code from the rest.</param>
    /// <param name="howToDebug">How to get a line that optimisation has lost; null if the code is not optimised.</param>
    public static StudyOutcome Describe(
        Exception thrown, string path, IEnumerable<SourceFile> sources, Func<Assembly, bool> isUsers, string? howToDebug)
    {
        var innermostFirst = Unwrap(thrown);
        var error = innermostFirst[0];
        var allFrames = innermostFirst.SelectMany(link => new StackTrace(link, fNeedFileInfo: true).GetFrames()).ToArray();
        var userFrames = allFrames.Where(frame => frame.GetMethod() is { } method && isUsers(method.Module.Assembly)).ToArray();

        var isOptimised = howToDebug is not null;
        var isLineLost = isOptimised && userFrames.Length > 0 && HasLostItsLine(userFrames[0], error, allFrames);
        var places = PlacesOf(userFrames.Skip(isLineLost ? 1 : 0));

        var isBadInput = error is InputException or FileNotFoundException or DirectoryNotFoundException;
        var message = isBadInput ? $"error: {error.Message}" : $"error: {error.GetType().Name}: {error.Message}";
        List<string> lines = [];
        if (isLineLost || places.Count == 0)
        {
            var file = userFrames.FirstOrDefault()?.GetFileName() ?? path;
            lines.Add($"{ShortPath.Of(file)}: {message}");
        }
        else
        {
            lines.Add($"{places[0]}: {message}{QuotedLine.Of(SourceLine(sources, places[0]))}");
        }

        var callers = places.Skip(isLineLost ? 0 : 1).Take(MostCallers);
        lines.AddRange(callers.Select(place => $"  called from {place}"));
        if (isLineLost)
        {
            lines.Add($"The optimised script does not know the line of this error. {howToDebug}");
        }

        var status = isBadInput ? StudyStatus.Refused : StudyStatus.Failed;
        return new StudyOutcome(status, string.Join('\n', lines), thrown.ToString());
    }

    /// <summary>The real error, followed by the exceptions in which the runtime has wrapped it.</summary>
    private static List<Exception> Unwrap(Exception thrown)
    {
        List<Exception> innermostFirst = [thrown];
        while (IsWrapper(innermostFirst[0]) && innermostFirst[0].InnerException is { } inner)
        {
            innermostFirst.Insert(0, inner);
        }

        return innermostFirst;
    }

    private static bool IsWrapper(Exception error) =>
        error is AggregateException or TargetInvocationException or TypeInitializationException;

    // In optimised code, all the runtime's checks of a function (of indices, overflow and null) share one throw.
    // The frame of that function then has no line, or a wrong one.
    private static bool HasLostItsLine(StackFrame innermostOfUser, Exception error, StackFrame[] allFrames)
    {
        if (innermostOfUser.GetFileLineNumber() == 0)
        {
            return true;
        }

        if (error is not (IndexOutOfRangeException or ArithmeticException or NullReferenceException))
        {
            return false;
        }

        var thrower = allFrames.First(frame => frame.GetMethod()?.DeclaringType?.Namespace != "Internal.Runtime.CompilerHelpers");
        return thrower == innermostOfUser;
    }

    private static List<Place> PlacesOf(IEnumerable<StackFrame> frames) => frames
        .Where(frame => frame.GetFileLineNumber() > 0)
        .Select(frame => new Place(frame.GetFileName()!, frame.GetFileLineNumber()))
        .Distinct()
        .ToList();

    private static string? SourceLine(IEnumerable<SourceFile> sources, Place place)
    {
        var file = sources.LastOrDefault(source => source.Path == place.File);
        return file?.Text().Split('\n').ElementAtOrDefault(place.Line - 1);
    }

    private sealed record Place(string File, int Line)
    {
        public override string ToString() => Invariant($"{ShortPath.Of(File)}({Line})");
    }
}
