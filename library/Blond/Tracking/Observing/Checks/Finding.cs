namespace Blond;

/// <summary>What one check has found at one station or in one source.</summary>
/// <remarks>Findings of one code and subject become one warning.</remarks>
/// <param name="Code">Which warning it becomes.</param>
/// <param name="Subject">What is counted when there are several, in the singular: "station", "table".</param>
/// <param name="Severity">The warning gives the message of the finding in which this is largest.</param>
/// <param name="Message">The figure and the remedy.</param>
internal sealed record Finding(WarningCode Code, string Subject, double Severity, string Message);
