"""Parts are read as one machine reads their rows, or refused."""

import os
from pathlib import Path

import pandas as pd
import pytest

import dsdbench
from dsdbench.readers.hints import Hints
from dsdbench.sources import Scattered
from helpers import CLEAN, EDGES, FRAME, INPUTS, METIS, rows

dask = pytest.importorskip("dask")


def computed(parts):
    return sorted(pd.concat(dask.compute(*parts.parts)).itertuples(index=False, name=None))


def read(*contents, folder="g[1]", pattern=None, **hints):
    from dsdbench.cluster.parts import parts_of

    os.makedirs(folder)
    for i, content in enumerate(contents):
        Path(folder, f"{i}.part").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
    Path(folder, "_SUCCESS").write_text("done")
    return parts_of(Scattered(pattern or folder.split("/")[0]), Hints(**hints))


HALVES = EDGES[:4], EDGES[4:]
SAME = {
    "plain": [rows(edges=half) for half in HALVES],
    "an empty part first": ["", CLEAN],
    "counts": ["6 8\n" + CLEAN],
    "counts of all parts": ["6 8\n" + rows(edges=HALVES[0]), rows(edges=HALVES[1])],
    "one header": [
        "time,target,source\n" + rows("9,{v},{u}\n", HALVES[0]),
        rows("9,{u},{v}\n", [e[::-1] for e in HALVES[1]]),
    ],
    "headers in two orders": [
        "p,q\n" + rows("{u},{v}\n", HALVES[0]),
        "q,p\n" + rows("{v},{u}\n", HALVES[1]),
    ],
    "times first": [rows("1{i}0 {u} {v}\n", half) for half in (EDGES[:7], EDGES[7:])],
    "Parquet in two orders": [FRAME[:4].to_parquet(), FRAME[4:][["target", "source"]].to_parquet()],
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_rows_as_one_file(form):
    assert computed(read(*SAME[form])) == EDGES


def test_hives_folders_and_brackets():
    assert computed(read(FRAME.to_parquet(), folder="g/day=1/hour=2")) == EDGES
    assert computed(read(CLEAN, pattern="g[1]/*.part")) == EDGES


def test_the_sample_of_parts():
    from dsdbench.cluster.parts import parts_of

    assert computed(parts_of(Scattered(str(INPUTS / "parts")), Hints())) == [
        (1, 2),
        (1, 3),
        (2, 3),
        (3, 4),
    ]


def test_sides_and_weights():
    import dask.dataframe as dd

    from dsdbench.cluster.parts import parts_of

    frame = pd.DataFrame({"user": [1, 2], "item": [1, 1], "stars": [2.5, 4.5]})
    files = read(frame[:1].to_csv(), frame[1:].iloc[:, ::-1].to_csv(), weight="stars")
    for parts in (files, parts_of(dd.from_pandas(frame, 2), Hints(weight="stars"))):
        assert parts.sides == ("user", "item")
        assert computed(parts) == [(1, 1, 25, -1), (2, 1, 45, -1)]


@pytest.mark.parametrize(
    ("contents", "options", "cause"),
    [
        ([METIS], {}, "not METIS"),
        (["a b\n"], {}, "64-bit integers"),
        (["p,q\n1,2\n", "x,y\n2,3\n"], {}, "no column '[pq]'"),
        (
            [FRAME.to_parquet(), FRAME.add_prefix("x").to_parquet()],
            {},
            "no column '(source|target)'",
        ),
        (["6 8\n" + CLEAN] * 2, {}, "this part alone"),
        ([CLEAN, "1 2 3\n2 3\n"], {}, "fields"),
        (["1;2;1,500\n"], {"weight": "weight"}, "--decimal"),
        ([FRAME.rename(columns={"source": "x"}).to_parquet()], {"folder": "g/source=1"}, "folders"),
    ],
)
def test_refusals(contents, options, cause):
    with pytest.raises(dsdbench.InputError, match=cause):
        computed(read(*contents, **options))
