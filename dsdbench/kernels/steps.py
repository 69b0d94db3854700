"""Compiling a step only as far as its callers need.

Numba optimises every function and turns it into machine code, then does both again inside each
caller. A step is never called from Python, so its LLVM text is all that is wanted of it.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _TextOnly(JITCodeLibrary):
    """If Numba renames what this overrides, steps are merely compiled in full again."""

    _skipped = False

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = self._skipped = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0 if self._skipped else super().get_pointer_to_function(name)

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._skipped else self._codegen


class StepCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _TextOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
