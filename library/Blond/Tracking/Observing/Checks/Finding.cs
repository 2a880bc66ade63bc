namespace Blond;

/// <summary>What one check has found at one station or in one source. Findings of one code and subject become one warning.</summary>
/// <param name="Code">The warning's stable name.</param>
/// <param name="Subject">What is counted when there are several, in the singular: "station", "table".</param>
/// <param name="Severity">Decides whose message is given: the largest.</param>
/// <param name="Message">The figure and the remedy.</param>
internal sealed record Finding(string Code, string Subject, double Severity, string Message);
