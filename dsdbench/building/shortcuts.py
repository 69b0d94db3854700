"""Sparing Numba's compiler the work that a build does not need, which is half of its time.

All of this overrides Numba's internals. The package's build pins a version that it was tested with.
"""

from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# They look for closures, expressions of whole arrays and unrolled tuples, which no kernel has.
_IDLE_PASSES = {
    "InlineClosureLikes",
    "NopythonRewrites",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
}
_signatures: dict[Any, Any] = {}


class _OptimisedOnce(JITCodeLibrary):
    """The passes over the whole module repeat those over each function. No code is made to run."""

    _skipped = False

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _finalize_final_module(self) -> None:
        self._finalized = self._skipped = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0 if self._skipped else super().get_pointer_to_function(name)

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._skipped else self._codegen


class _TextOnly(_OptimisedOnce):
    """A step is optimised inside its callers, and never by itself."""

    def _optimize_final_module(self) -> None:
        pass


class KernelCompiler(Compiler):
    """Type inference asks for the same signatures thousands of times, so they are remembered."""

    library: type = _OptimisedOnce

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [x for x in pipeline.passes if x[0].__name__ not in _IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        context = self.state.typingctx
        if "resolve_function_type" in vars(context):  # a caller is being compiled
            return super().compile_extra(function)
        resolve = context.resolve_function_type

        def remembered(callee: Any, args: Any, names: Any) -> Any:
            key = callee, tuple(args)
            if names or not all(isinstance(x, types.Type) and x.is_precise() for x in args):
                return resolve(callee, args, names)
            if _signatures.get(key) is None:
                _signatures[key] = resolve(callee, args, names)
            return _signatures[key]

        try:
            context.resolve_function_type = remembered
            return super().compile_extra(function)
        finally:
            vars(context).pop("resolve_function_type", None)


class StepCompiler(KernelCompiler):
    library = _TextOnly


def step(plain: Any, function: Any, **options: Any) -> Any:
    """Numba would compile a step again for each constant that it is called with."""
    made = plain(function, pipeline_class=StepCompiler, **options)
    template = made.get_call_template
    made.get_call_template = lambda args, names: template((*map(types.unliteral, args),), names)
    return made
