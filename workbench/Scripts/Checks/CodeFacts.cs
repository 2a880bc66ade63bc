using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Blond.Workbench.Scripts;

/// <summary>The questions about types, symbols and operations that several checks ask.</summary>
internal static class CodeFacts
{
    public static bool IsWhole(this ITypeSymbol? type) => WithoutNullable(type)?.SpecialType
        is SpecialType.System_SByte or SpecialType.System_Byte or SpecialType.System_Int16 or SpecialType.System_UInt16
        or SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Int64 or SpecialType.System_UInt64
        or SpecialType.System_IntPtr or SpecialType.System_UIntPtr;

    /// <summary>Whether the type is a number that can hold a fraction, or a curve of such numbers.</summary>
    public static bool HoldsFractions(this ITypeSymbol? type) =>
        WithoutNullable(type) is { ContainingType: null, Name: "Double" or "Single" or "Decimal" or "Half" or "Complex" or "Curve" };

    /// <summary>Whether one of our libraries declares the symbol.</summary>
    public static bool IsOurs(this ISymbol symbol) => ScriptLoader.OwnLibraries.Contains(symbol.ContainingAssembly?.Name);

    public static bool IsLinq(this IMethodSymbol method) => method.ContainingType.Name == nameof(Enumerable);

    /// <summary>Whether the symbol is a local or a top-level variable. The compiler makes fields of the top-level ones.</summary>
    public static bool IsVariable(this ISymbol? symbol) =>
        symbol is ILocalSymbol or IFieldSymbol { ContainingType.IsScriptClass: true, IsStatic: false };

    /// <summary>Null unless the user's code declares the symbol.</summary>
    public static SyntaxNode? Declaration(this ISymbol symbol) => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    /// <summary>The variable or property that the operation names, or the function that it calls.</summary>
    public static ISymbol? Symbol(this IOperation? operation) => operation switch
    {
        ILocalReferenceOperation reference => reference.Local,
        IParameterReferenceOperation reference => reference.Parameter.OriginalDefinition,
        IMemberReferenceOperation reference => reference.Member.OriginalDefinition,
        IInvocationOperation call => call.TargetMethod.OriginalDefinition,
        IDeclarationExpressionOperation declaration => declaration.Expression.Symbol(),
        _ => null,
    };

    /// <summary>The object that a method is called on, also for an extension method.</summary>
    public static IOperation? Receiver(this IInvocationOperation call) =>
        call.TargetMethod.IsExtensionMethod ? call.Arguments[0].Value : call.Instance;

    /// <summary>The value given for the parameter at this place, in whatever order the call names them.</summary>
    public static IOperation Argument(this IInvocationOperation call, int place) =>
        call.Arguments.Single(argument => argument.Parameter?.Ordinal == place).Value;

    public static IOperation WithoutConversions(this IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand.WithoutConversions() : operation;

    /// <summary>The operation that stores a value in this variable or element; null where it is only read.</summary>
    public static IOperation? Writer(this IOperation place) => place.Parent switch
    {
        IAssignmentOperation assignment when assignment.Target == place => assignment,
        IIncrementOrDecrementOperation step => step,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => argument.Parent,
        ITupleOperation or IDeclarationExpressionOperation => place.Parent.Writer(),
        _ => null,
    };

    /// <summary>The variable or property in which a declaration, an assignment or a deconstruction stores the value.</summary>
    public static ISymbol? Destination(this IOperation value) => value.Parent switch
    {
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => declarator.Symbol,
        IFieldInitializerOperation initializer => initializer.InitializedFields[0],
        _ => AssignedPlace(value).Symbol(),
    };

    /// <summary>The lambda, function or property that holds the operation; at the top level, one that the compiler makes up.</summary>
    public static ISymbol? EnclosingFunction(this IOperation operation)
    {
        for (var outer = operation.Parent; outer is not null; outer = outer.Parent)
        {
            if (outer is IAnonymousFunctionOperation lambda)
            {
                return lambda.Symbol;
            }
        }

        var function = operation.SemanticModel!.GetEnclosingSymbol(operation.Syntax.SpanStart);
        return (function as IMethodSymbol)?.AssociatedSymbol ?? function;
    }

    /// <summary>The innermost lambda or function around the code, which may run at any time; null at the top level.</summary>
    public static SyntaxNode? FunctionAround(this SyntaxNode code) => code.Ancestors().FirstOrDefault(node => node
        is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or BaseMethodDeclarationSyntax
        or BasePropertyDeclarationSyntax or QueryBodySyntax);

    public static bool IsLoop(this SyntaxNode node) =>
        node is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax;

    private static IOperation? AssignedPlace(IOperation value)
    {
        switch (value.Parent)
        {
            case IAssignmentOperation assignment when assignment.Value == value:
                return assignment.Target;
            case IConversionOperation conversion when value is ITupleOperation:
                return AssignedPlace(conversion);
            case ITupleOperation values:
                var target = AssignedPlace(values);
                var places = ((target as IDeclarationExpressionOperation)?.Expression ?? target) as ITupleOperation;
                return places?.Elements[values.Elements.IndexOf(value)];
            default:
                return null;
        }
    }

    private static ITypeSymbol? WithoutNullable(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;
}
