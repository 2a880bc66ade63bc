using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds the calls of <c>Scan</c>, <c>Threshold</c> and <c>Minimize</c>, with the units of their columns.</summary>
/// <remarks>A number forgets its unit when the script runs, so the units are read from the code.</remarks>
internal static class ScanSites
{
    /// <summary>In a script, or in a cell and the functions of the cells before it. The code must have no compile errors.</summary>
    public static List<ScanSite> Find(Compilation compilation)
    {
        var code = new BoundCode(compilation, isOpenEnded: false);
        var calls = code.OperationsSoFar.OfType<IInvocationOperation>().Where(IsScan);
        var mayRun = calls.Where(call => code.IsNew(call) || call.Syntax.FunctionAround() is not null);
        return [.. mayRun.Select(call => new ScanSite(ParameterSites.Pattern(call.Argument(0)), UnitsOf(call, code)))];
    }

    private static bool IsScan(IInvocationOperation call) =>
        call.TargetMethod is { ContainingType.Name: nameof(Study) } method && StudyFunctions.WithPoints.Contains(method.Name) && method.IsOurs();

    private static Dictionary<string, string> UnitsOf(IInvocationOperation call, BoundCode code)
    {
        Dictionary<string, string> units = [];
        void Add(string column, IOperation values, ImmutableStack<string> path)
        {
            if (new UnitFlow(code).UnitOf(values, path) is { } unit)
            {
                units[column] = unit;
            }
        }

        void AddRow(ITypeSymbol type, IOperation rows, string loneName)
        {
            if (type.HoldsFractions())
            {
                Add(loneName, rows, []);
                return;
            }

            foreach (var property in type.GetMembers().OfType<IPropertySymbol>().Where(property => property.Type.HoldsFractions()))
            {
                Add(property.Name, rows, [property.Name]);
            }
        }

        var types = call.TargetMethod.TypeArguments;
        if (types.IsEmpty)
        {
            // The trials of a threshold have the unit of its result.
            Add(Scanner.PointName, call, []);
            return units;
        }

        if (call.TargetMethod.Name == nameof(Study.Minimize))
        {
            AddRow(types[0], call, Scanner.PointName);
            Add(Minimizer.CostName, call.Argument(3), []);
            return units;
        }

        AddRow(types[0], call.Argument(1), Scanner.PointName);
        if (types.Length > 1)
        {
            AddRow(types[1], call.Argument(2), Scanner.ResultName);
        }

        return units;
    }
}
