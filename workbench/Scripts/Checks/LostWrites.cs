using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>Finds writes into a copy that nothing reads afterwards, as in <c>simulation.Beam.DeltaE[i] += kick</c>.</summary>
/// <remarks>Every array that a public member of our libraries returns is a fresh one, so no member needs a mark.</remarks>
internal sealed class LostWrites(BoundCode code, IOperation copy)
{
    private readonly HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);

    // The variable or parameter that holds the copy when it is written, if there is one.
    private ISymbol? holder;

    // In a cell, the call that goes on with the beam while the written copy is still unread.
    private IOperation? nextStep;

    public static IEnumerable<Mistake> Find(BoundCode code) =>
        code.OperationsSoFar.Where(IsCopy).Select(copy => new LostWrites(code, copy).Judge()).OfType<Mistake>();

    private static bool IsCopy(IOperation operation) => operation switch
    {
        IPropertyReferenceOperation { Type: IArrayTypeSymbol } reference => reference.Property.IsOurs(),
        IInvocationOperation call when ArrayUse.IsCopier(call) => true,
        IInvocationOperation call => call.TargetMethod.IsOurs() && call.TargetMethod.OriginalDefinition.ReturnType is IArrayTypeSymbol,
        IArrayElementReferenceOperation { Indices: [{ Type.Name: nameof(Range) }] } => true,
        _ => false,
    };

    private static bool IsStep(IMethodSymbol method) => method.ContainingType.Name == nameof(Simulation)
        && method.Name is nameof(Simulation.Run) or nameof(Simulation.RunUntil) or nameof(Simulation.Measure);

    // "for (var i = …) if (a[i] < 0) a[i] = 0" never comes back to an element that it has written.
    private static bool VisitsEachElementOnce(SyntaxNode loop, ArrayUse read, ArrayUse write) =>
        loop is ForStatementSyntax { Declaration.Variables: [var counter] }
        && write.Element?.Syntax is ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element
        && index.ToString() == counter.Identifier.Text
        && SyntaxFactory.AreEquivalent(element, read.Element?.Syntax);

    private string? Owner => copy.Symbol() is { } member && member.IsOurs() ? member.ContainingType.Name : null;

    // Other copies, such as those of ToArray and Linspace, are known to be the user's own once they have a name.
    private bool LooksLikeTheOriginal => Owner is nameof(Beam) or nameof(Table) || copy is IArrayElementReferenceOperation;

    private Mistake? Judge()
    {
        if (LostWrite(copy) is not { } write)
        {
            return null;
        }

        var source = Mistake.Quote(copy.Syntax);
        if (holder is null)
        {
            return new(write, $"{source} gives a copy, so this changes an array that is thrown away. {Remedy()}");
        }

        if (nextStep is null)
        {
            return new(write, $"'{holder.Name}' holds a copy from {source}, and nothing reads it after this change. {Remedy()}");
        }

        var place = Mistake.LineOf(write.Syntax.GetLocation());
        return new(
            nextStep,
            $"'{holder.Name}' holds a copy from {source}, so the change at {place} has not reached the beam. {Remedy()} " +
            $"If only the array was to change, say so with the statement _ = {holder.Name};");
    }

    private string Remedy() => Owner switch
    {
        nameof(Beam) when copy.Symbol()!.Name == nameof(Beam.Bunch) =>
            "A particle keeps its bunch for good. To give it another, make the bunches anew with Distribution.Particles.",
        nameof(Beam) => "To change the beam, keep Beam.DeltaT and Beam.DeltaE in variables, change those, " +
            "and call simulation.SetCoordinates(deltaT, deltaE).",
        nameof(Table) => "A table never changes. Keep the column in a variable, change that, " +
            "and make a new table with table.With(name, values, unit).",
        _ when copy is IArrayElementReferenceOperation => "To change a part of the array itself, take array.AsSpan(start..end).",
        _ => "Keep the array in a variable, and change and use that.",
    };

    private IOperation? LostWrite(IOperation array)
    {
        var use = ArrayUse.Of(array, code);
        if (use.Kind == ArrayUseKind.Written)
        {
            return use.Operation;
        }

        if (use.Kind != ArrayUseKind.HandedOn || !LooksLikeTheOriginal)
        {
            return null;
        }

        return use.Operation.Parent switch
        {
            IArgumentOperation { Parameter: { } parameter, Parent: IInvocationOperation } => LostWriteInto(parameter.OriginalDefinition),
            IReturnOperation returned => LostWriteByCallers(returned),
            _ => use.Operation.Destination() is { } variable && variable.IsVariable() ? LostWriteInto(variable) : null,
        };
    }

    // As in "double[] Energies() => simulation.Beam.DeltaE". A function that has other returns may give an array that lasts.
    private IOperation? LostWriteByCallers(IReturnOperation returned)
    {
        var function = returned.EnclosingFunction();
        if (function?.Declaration() is not { } declaration || !followed.Add(function)
            || declaration.DescendantNodes().OfType<ReturnStatementSyntax>().Count() > 1)
        {
            return null;
        }

        return code.UsesOf(function).Select(LostWrite).FirstOrDefault(write => write is not null);
    }

    private IOperation? LostWriteInto(ISymbol variable)
    {
        if (variable.Declaration() is not { } declaration || !HoldsOnlyCopies(variable))
        {
            return null;
        }

        var (reads, writes) = ReadsAndWrites(variable);
        var lost = writes.FirstOrDefault(write => !reads.Any(read => MaySee(read, write, declaration)))?.Operation;
        if (lost is null)
        {
            return null;
        }

        // A later cell may still read a top-level variable. Only going on with the beam shows that the write was meant for the beam.
        var mayBeReadLater = code.IsOpenEnded && variable is IFieldSymbol;
        var step = mayBeReadLater ? StepOfTheBeamAfter(lost, variable) : null;
        if (mayBeReadLater && step is null)
        {
            return null;
        }

        holder = variable;
        nextStep = step;
        return lost;
    }

    private bool HoldsOnlyCopies(ISymbol variable)
    {
        var writers = code.UsesOf(variable).Select(mention => mention.Writer()).OfType<IOperation>();

        // The call of a function that returns the copy is as good as the copy.
        var values = writers.Select(writer => (writer as ISimpleAssignmentOperation)?.Value ?? writer)
            .Append(code.FirstValueOf(variable));
        return values.All(value => value is null || value.Syntax.Contains(copy.Syntax)
            || IsCopy(value) || followed.Contains(value.Symbol()!));
    }

    private (ArrayUse[] Reads, ArrayUse[] Writes) ReadsAndWrites(ISymbol variable)
    {
        var mentions = code.UsesOf(variable).Where(mention => mention.Writer() is null);
        ArrayUse[] uses = [.. mentions.Select(mention => ThroughCall(ArrayUse.Of(mention, code)))];

        // "x = a[i] *= 2" is a read as well. In "a[i] = 2 * a[i]" the value that is read goes nowhere but back into the array.
        var writes = Array.FindAll(uses, use => use is { Kind: ArrayUseKind.Written, Operation.Parent: IExpressionStatementOperation });
        bool IsPartOfAWrite(ArrayUse use) => writes.Any(write => write.Operation.Syntax.Contains(use.Operation.Syntax));
        var reads = Array.FindAll(uses, use => use.Kind != ArrayUseKind.Measured && !IsPartOfAWrite(use));
        return (reads, writes);
    }

    // To pass the array to a function of the user's that only writes it is to write it.
    private ArrayUse ThroughCall(ArrayUse use)
    {
        var parent = use.Operation.Parent;
        if (parent is not IArgumentOperation { Parameter.OriginalDefinition: { } parameter, Parent: IInvocationOperation call }
            || !followed.Add(parameter))
        {
            return use;
        }

        var (reads, writes) = ReadsAndWrites(parameter);
        followed.Remove(parameter);
        return reads.Length == 0 && writes.Length > 0 ? new(ArrayUseKind.Written, call) : use;
    }

    private bool MaySee(ArrayUse read, ArrayUse write, SyntaxNode declaration)
    {
        var reading = read.Operation.Syntax;
        var writing = write.Operation.Syntax;
        if (read.Kind == ArrayUseKind.HandedOn || code.IsAfter(reading, writing))
        {
            return true;
        }

        var home = declaration.FunctionAround();
        if (reading.FunctionAround() != home || writing.FunctionAround() != home)
        {
            return true;
        }

        // The next round of a loop sees the write, unless each round takes a new copy.
        var sharedLoops = writing.Ancestors().Where(loop => loop.IsLoop() && loop.Contains(reading) && !loop.Contains(declaration));
        return sharedLoops.Any(loop => !VisitsEachElementOnce(loop, read, write));
    }

    private IInvocationOperation? StepOfTheBeamAfter(IOperation write, ISymbol variable)
    {
        if (Owner != nameof(Beam) || write.Syntax.FunctionAround() is MethodDeclarationSyntax)
        {
            return null;
        }

        // The copy of another simulation's beam does not matter, nor does a variable that a later cell has declared anew.
        var simulation = copy.Descendants().FirstOrDefault(part => part.Type?.Name == nameof(Simulation)).Symbol();
        return code.Operations.OfType<IInvocationOperation>().FirstOrDefault(call =>
            IsStep(call.TargetMethod)
            && code.IsAfter(call.Syntax, write.Syntax)
            && (simulation is null || SymbolEqualityComparer.Default.Equals(simulation, call.Instance.Symbol()))
            && call.SemanticModel!.LookupSymbols(call.Syntax.SpanStart, name: variable.Name)
                .Take(1).Contains(variable, SymbolEqualityComparer.Default));
    }
}
