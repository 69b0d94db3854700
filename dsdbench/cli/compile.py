"""`dsdbench compile`, for an install that has no machine code, such as an editable one."""

from argparse import Namespace

from dsdbench.building import linking, signatures
from dsdbench.files import user_cache
from dsdbench.kernels import jit, library


def compile_all(_: Namespace) -> None:
    examples = [*map(signatures.example, signatures.listed())]
    keys = [library.key(*example) for example in examples]
    if all(map(library.load, keys)):
        print("Every kernel is compiled already.")
        return
    print(f"compiling {len(keys):,} kernels; it takes a minute or two", flush=True)
    if linking.linker():
        (objects := user_cache() / "kernels" / "objects").mkdir(parents=True, exist_ok=True)
        linking.build(objects.with_name(library.NAME), objects)
        print(f"The kernels are in {objects.parent}")
        return
    for (function, args), key in zip(examples, keys, strict=True):
        jit.compiler().kernel(function, args, key)
    print("The kernels are in Numba's cache.")
