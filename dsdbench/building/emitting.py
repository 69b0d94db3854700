"""One kernel as object files. A process that imports this is given over to that."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm

from dsdbench.building.signatures import example
from dsdbench.kernels import compiler

_options: dict[str, Any] = {}
if (0, 61) <= numba.version_info.short <= (0, 68):  # with which the shortcuts were tested
    from dsdbench.building import shortcuts

    _options["pipeline_class"] = shortcuts.KernelCompiler
    compiler.step = partial(shortcuts.step, compiler.step)


def emit(signature: str, key: str, folder: Path, processors: list[str]) -> None:
    """It is optimised for the last of the `processors`, and LLVM lowers that for the others."""
    function, args = example(signature)
    dispatcher, types = (
        numba.njit(**compiler.OPTIONS, **_options)(function),
        (*map(compiler.type_of, args),),
    )
    dispatcher.compile(types)
    # Its entry checks that it has an environment, and has no other use for one.
    text = re.sub(
        r"(?m)^(@\S*NumbaEnv\S*) = .*",
        r"\1 = internal constant ptr inttoptr (i64 8 to ptr)",
        dispatcher.inspect_llvm(types),
    )
    entry = dispatcher.overloads[types].fndesc.llvm_cpython_wrapper_name
    for level, processor in enumerate(processors):
        module = llvm.parse_assembly(text)
        for value in (*module.functions, *module.global_variables):
            if value.name == entry:
                value.name = f"k{key}_{level}"
            elif not value.is_declaration and not value.name.startswith("llvm."):
                value.linkage = "internal"
        effort = 3 if processor == processors[-1] else 1
        machine = llvm.Target.from_triple(module.triple).create_target_machine(
            processor, opt=effort, reloc="pic", codemodel="small"
        )
        passes = llvm.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
        with compiler.without_branches():
            (draft := folder / f"{key}.part").write_bytes(machine.emit_object(module))
        draft.replace(folder / f"{key}_{level}.o")
