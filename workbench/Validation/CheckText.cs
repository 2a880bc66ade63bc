using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Validation;

namespace Blond.Workbench.Validation;

/// <summary>The checks of a validation: with every digit for programs, and rounded for people.</summary>
internal static class CheckText
{
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>A line for each check. JSON has no NaN, so what is missing is null.</summary>
    public static string Json(CaseResult result)
    {
        static double? Number(double value) => double.IsFinite(value) ? value : null;
        var lines = new StringBuilder();
        foreach (var check in result.Findings.Checks)
        {
            var row = new JsonObject
            {
                ["case"] = result.Case.Name,
                ["quantity"] = check.Quantity,
                ["unit"] = check.Unit,
                ["theory"] = Number(check.Theory),
                ["published"] = Number(check.Published),
                ["expected"] = Number(check.Expected),
                ["measured"] = Number(check.Measured),
                ["uncertainty"] = Number(check.Uncertainty),
                ["tolerance"] = Number(check.Tolerance),
                ["passed"] = check.Passed,
            };
            lines.Append(row.ToJsonString(Readable)).Append('\n');
        }

        return lines.ToString();
    }

    public static Table Numbers(IEnumerable<CaseResult> results) => Table.From(
        from result in results
        from check in result.Findings.Checks
        select new
        {
            @case = result.Case.Name,
            quantity = check.Quantity,
            unit = check.Unit,
            theory = check.Theory,
            published = check.Published,
            expected = check.Expected,
            measured = check.Measured,
            uncertainty = check.Uncertainty,
            tolerance = check.Tolerance,
            passed = check.Passed,
        });

    /// <summary>Columns of text, with one decimal more than the tolerance needs.</summary>
    public static Table Rounded(IEnumerable<CaseResult> results) => Table.From(
        from result in results
        from check in result.Findings.Checks
        select new
        {
            @case = result.Case.Name,
            quantity = check.Unit.Length == 0 ? check.Quantity : $"{check.Quantity} [{check.Unit}]",
            theory = Round(check.Theory, check),
            published = double.IsNaN(check.Published) ? "" : Format.Plain(check.Published),
            expected = Round(check.Expected, check),
            measured = Round(check.Measured, check) + PlusOrMinus(check.Uncertainty),
            tolerance = Round(check.Tolerance, check),
            verdict = check.Passed ? "passed" : "FAILED",
        });

    public static string Aligned(IEnumerable<CaseResult> results)
    {
        var table = Rounded(results);
        string[][] columns = [.. table.Columns.Select(column => table.Text(column.Name).Prepend(column.Name).ToArray())];
        int[] widths = [.. columns.Select(cells => cells.Max(cell => cell.Length))];
        var lines = new StringBuilder();
        for (var row = 0; row < columns[0].Length; row++)
        {
            var padded = columns.Select((cells, column) => cells[row].PadRight(widths[column]));
            lines.Append(string.Join("  ", padded).TrimEnd()).Append('\n');
        }

        return lines.ToString();
    }

    private static string PlusOrMinus(double uncertainty)
    {
        if (double.IsNaN(uncertainty))
        {
            return "";
        }

        var rounded = uncertainty < 1 ? Format.Plain(uncertainty, digits: 1) : Format.Plain(Math.Round(uncertainty));
        return $" ± {rounded}";
    }

    private static string Round(double value, Check check)
    {
        if (double.IsNaN(value))
        {
            return "";
        }

        if (check.Tolerance == 0 || check.Decimals is < -3 or > 7)
        {
            return Format.Plain(value);
        }

        var decimals = Math.Max(0, check.Decimals + 1);
        return value.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
    }
}
