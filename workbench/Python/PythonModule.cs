using Blond.Workbench.Reference;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Python;

/// <summary>The generated module of the Python package: a typed and documented stub for each public name, which forwards to it.</summary>
internal static class PythonModule
{
    /// <summary>From the root of a checkout.</summary>
    public const string Path = "library/python/src/blond_ws/api.py";

    public const string Command = "dotnet run --project workbench -p:RunAnalyzers=false -- write-python";

    private const string Heading = $""""
        # Generated from the public names and XML comments in library/. Edit those, and run:
        # {Command}
        """The classes of blond_ws. Each member forwards to its namesake in C#."""

        from __future__ import annotations

        import enum
        import os
        from collections.abc import Callable, Iterable
        from typing import Any, Final, Self, overload

        import numpy as np
        from numpy.typing import ArrayLike, NDArray

        from blond_ws import _extras
        from blond_ws._calls import DEFAULT, Static, call, construct, replaced
        from blond_ws._elements import ParticleBlock
        from blond_ws._objects import Wrapper
        from blond_ws._tables import Rows
        """";

    public static string Text()
    {
        // Python needs a class before those that derive from it.
        PythonClass[] classes = [.. Catalogue.Entries
            .Where(entry => entry.Kind == EntryKind.Type && Annotations.IsGenerated((INamedTypeSymbol)entry.Symbol!))
            .OrderBy(entry => Annotations.AncestorsOf((INamedTypeSymbol)entry.Symbol!).Count())
            .Select(entry => new PythonClass(entry))];
        var names = classes.Select(type => type.Name).Order(StringComparer.Ordinal).Select(name => $"    \"{name}\",\n");
        var exports = $"__all__ = [\n{string.Concat(names)}]";
        return string.Join("\n\n\n", [$"{Heading}\n\n{exports}", .. classes.Select(type => type.Text())]) + "\n";
    }
}
