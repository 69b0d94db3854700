"""Every question on every kind of graph, so that the build has each kernel in each of its types."""

import math
import re
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

import dsdbench as api
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.bench.shapes import log_normal, shape
from dsdbench.building import signatures
from dsdbench.errors import InputError
from dsdbench.files import PACKAGE
from dsdbench.graph.csr import network_of
from dsdbench.question import Question

_SIZE = 120**2  # vertices: enough to need renumbering for the cache
PLAIN, WEIGHTED = "{u} {v}\n", '"{u}","{v}",{w}.5\n'
READINGS = [(PLAIN, {}), ("n{u},n{v}\n", {}), (PLAIN, {"repeats": "count"})]
READINGS += [(PLAIN, {x: True}) for x in ("cost", "directed")]
READINGS += [(WEIGHTED, {"weight": 3} | x) for x in ({}, {"cost": True}, {"directed": True})]


@pytest.mark.parametrize(("form", "options"), READINGS, ids=str)
def test_every_question(form, options):
    for rows in _shapes():
        Path("graph").write_text(
            "".join(form.format(u=u, v=v, w=50 + u % 2) for u, v in rows + rows[:1])
        )
        costs = {"cost": {v: 50 + v % 2 for row in rows for v in row}} if "cost" in options else {}
        _ask_everything(graph := api.read_graph("graph", **options | costs), Path("proof.json"))
        api.densest_subgraph(graph).save_certificate("proof.json")
        assert api.verify(graph, "proof.json").density == api.densest_subgraph(graph).density


@pytest.mark.parametrize("name", ["uniform random", "grid less a tenth", "ladder", "random tree"])
def test_larger_shapes(name):
    for graph in (plain := shape(name, 100_000), log_normal(plain)):
        best = api.densest_subgraph(graph).density
        assert api.decompose(graph).levels[0].value == api.dense_groups(graph, 2)[0].density == best


def test_many_names():
    Path("graph").write_text("".join(f"n{v},m{v}\n" for v in range(20 * _SIZE)))  # outgrows a table
    assert api.read_graph("graph", threads=1).num_edges == 20 * _SIZE


def test_no_kernel_is_left_out():
    written = {
        f"{'.'.join(path.relative_to(PACKAGE.parent).with_suffix('').parts).removesuffix('.__init__')}:{name}"
        for path in PACKAGE.rglob("*.py")
        for name in re.findall(r"(?m)^@kernel\ndef (\w+)", path.read_text("utf-8"))
    }
    assert len(written) > 50 and written <= {line.split()[0] for line in signatures.listed()}


def _shapes():
    """A small world, a mesh and a strip, each large enough to be told from the others."""
    random = Random(0)
    yield [(int(_SIZE * random.random() ** 2), random.randrange(_SIZE)) for _ in range(6 * _SIZE)]
    for width in (math.isqrt(_SIZE), 2):
        label = random.sample(range(_SIZE), _SIZE)
        across = [(v, v + 1) for v in range(_SIZE) if (v + 1) % width]
        along = [(v, v + width) for v in range(_SIZE - width)]
        yield [(label[u], label[v]) for u, v in across + along]


def _ask_everything(graph, certificate):
    for name in ALGORITHMS:
        if name != "goldberg" and Question.of(name).allows(*network_of(graph).words):  # no kernels
            api.densest_subgraph(graph, name)
    api.densest_subgraph(graph).save_certificate(certificate)
    if not graph.directed:
        api.core_numbers(graph)
        for local in (False, True):
            api.dense_groups(graph, 2, local=local)
        size, seed = len(api.densest_subgraph(graph).vertices), [network_of(graph).keys[0]]
        api.densest_subgraph(graph, around=seed).save_certificate(certificate)
        for limits in ({"min_size": size + 1}, {"max_size": 6}):
            for near in ({}, {"around": seed, "hops": _SIZE}, {"around": seed, "hops": 3}):
                with suppress(InputError):  # there are too few vertices
                    asked = limits | near
                    api.densest_subgraph(graph, iterations=1, **asked)
        api.decompose(graph).save_certificate(certificate)
