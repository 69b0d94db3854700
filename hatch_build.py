"""The hook of the package's build that puts the kernels' machine code into a wheel.

It is skipped for an editable install, without a linker, and with DSDBENCH_NO_BUILD=1.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def _wanted() -> bool:
    linker = sys.platform != "win32" and shutil.which(os.environ.get("CC", "cc"))
    return bool(linker) and os.environ.get("DSDBENCH_NO_BUILD") != "1"


class Kernels(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return ["numba>=0.68,<0.69"] if _wanted() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        if version == "editable" or not _wanted():
            return
        library = Path(self._folder.name, "machine.so")
        command = [sys.executable, "-B", "-m", "dsdbench.building", library]
        if subprocess.run(command, cwd=self.root, check=False).returncode:
            self.app.display_warning("The kernels could not be built. Numba will compile them.")
            return
        build_data["force_include"][str(library)] = "dsdbench/kernels/machine.so"
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, *_: Any) -> None:
        self._folder.cleanup()
