"""Tables as people report them: each is read rightly, or refused with the flag to copy."""

import codecs
import json
import shlex
from pathlib import Path

import pytest

from dsdbench.bench.known import read_groups
from helpers import DATA, table

ROWS = DATA / "rows"
CASES = table(ROWS / "expected.csv")
TEXTS = [x for x in CASES if Path(x["file"]).suffix not in ("", ".npy", ".parquet")]
SAVED = {
    "windows": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no last line end": lambda text: text.rstrip("\n").encode(),
}


def check(cli, case, path):
    status, out, err = cli(case["command"], path, *shlex.split(case["arguments"]), "--json")
    if status or not case["density"]:
        assert status == 1 and case["may_refuse"] and case["may_refuse"] in err, err
        return
    found = json.loads(out)
    best = found["windows"][found["top"][0]] if "windows" in found else found
    assert (best["fraction"], len(best["vertices"])) == (case["density"], int(case["size"]))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_kind(cli, case):
    check(cli, case, ROWS / case["file"])


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("case", TEXTS, ids=lambda case: case["file"])
def test_each_kind_as_it_is_saved(cli, case, way):
    Path(case["file"]).write_bytes(SAVED[way]((ROWS / case["file"]).read_text("utf-8")))
    check(cli, case, case["file"])


@pytest.mark.parametrize("case", table(ROWS / "known/expected.csv"), ids=lambda x: x["known"])
def test_known_groups(case):
    labels = set((ROWS / "known" / case["graph"]).read_text().split())
    found, clean = (read_groups(ROWS / "known" / case[x], labels) for x in ("known", "clean"))
    assert sorted(sorted(x) for _, x in found) == sorted(sorted(x) for _, x in clean)


@pytest.mark.parametrize("name", ["sets.gmt", "complexes.tsv", "long.csv"])
def test_each_found_group_is_matched_by_name(cli, name):
    folder, flags = ROWS / "known", ["--algorithm", "groups", "--out", "out"]
    assert not cli("bench", folder / "graph.txt", "--known", folder / name, *flags)[0]
    first = table("out/results/matches.csv")[0]
    assert first["known"].lower().startswith("alpha")
    shared, size, other = (int(first[x]) for x in ("shared", "vertices", "known_vertices"))
    assert float(first["overlap"]) == pytest.approx(shared**2 / size / other, abs=1e-4)
