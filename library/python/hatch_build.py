"""Builds the .NET libraries into the package, before hatchling packs it."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PublishLibraries(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if shutil.which("dotnet") is None:
            raise RuntimeError(
                "Building blond_ws needs the .NET 10 SDK, but `dotnet` is not on the PATH. "
                "Install it from https://dotnet.microsoft.com/download, or install a wheel of blond_ws."
            )

        libraries = Path(self.root, "src", "blond_ws", "lib")
        shutil.rmtree(libraries, ignore_errors=True)
        options = ["-p:RunAnalyzers=false", "-p:PublishDocumentationFile=false"]
        options += ["-p:PublishReferencesDocumentationFiles=false"]
        subprocess.run(["dotnet", "publish", "bridge", "--output", libraries, *options], cwd=self.root, check=True)
