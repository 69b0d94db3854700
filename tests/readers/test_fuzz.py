"""The parsers on arbitrary bytes: a graph or an InputError, and no access out of bounds."""

import contextlib
import os
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import dsdbench
from dsdbench.readers.hints import FORMATS
from helpers import DIRECTED, ROOT, SAME, SAME_NAMES, edges_of, read

PIECES = [
    *(bytes([b]) for b in b' \t\n\n\r,;"#%{0012789-ecp*$.:\0\xc2\xa0\xef\xff'),
    b"9" * 21,
    b"1 2\n",
]
FILES = [x for forms in (SAME, SAME_NAMES, DIRECTED) for x in forms.values()]
SEEDS = [x.encode() if isinstance(x, str) else x for x in FILES if isinstance(x, str | bytes)]
OPTIONS = [{}, {}, {"weight": "weight"}, {"bipartite": True}, {"directed": True}]


def mutants(count):
    rng = random.Random(0)
    for _ in range(count):
        data = bytearray(rng.choice([b"", *SEEDS]))
        for _ in range(rng.randint(1, 5)):
            at = rng.randint(0, len(data))
            data[at : at + rng.choice([0, 0, 1, 3, 1000])] = b"".join(
                rng.choices(PIECES, k=rng.randint(0, 6))
            )
        yield bytes(data), rng.choice([None] * 36 + list(FORMATS)), rng.choice(OPTIONS)


def attempt(content, kind, options):
    with contextlib.suppress(dsdbench.InputError):
        graph = read(content, format=kind, **options)
        assert graph.neighbors.max(initial=0) < max(1, len(graph.offsets) - 1)
        assert np.all(np.diff(graph.offsets) >= 0)
        return 1
    return 0


def test_mutated_files_with_bounds_checked():
    """Numba checks every index only in a process that asks for it before compiling."""
    variables = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(Path("kernels").absolute())}
    done = subprocess.run(
        [sys.executable, __file__],
        env=os.environ | variables | {"PYTHONPATH": str(ROOT / "tests")},
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    assert int(done.stdout) > 100


number = st.one_of(
    st.integers(0, 20), st.integers(0, 2**33), st.sampled_from([10**k for k in range(11)])
)


@given(st.lists(st.tuples(number, number), max_size=30), st.sampled_from(" \t,;"))
def test_the_fast_parser_agrees_with_python(edges, separator):
    content = "".join(f"{u}{separator}{v}\n" for u, v in edges)
    graph = read(content, header=False)
    assert edges_of(graph) == {frozenset(edge) for edge in edges if edge[0] != edge[1]}


if __name__ == "__main__":
    import logging

    logging.disable()
    accepted = 0
    for case in mutants(20 * int(os.environ.get("EXAMPLES", "150"))):
        try:
            accepted += attempt(*case)
        except BaseException:
            print(case, file=sys.stderr)
            raise
    print(accepted)
