"""Every named graph.

Most real ones are from the Stanford Large Network Dataset Collection (Jure Leskovec and Andrej
Krevl), and docs/datasets.md credits their makers. Each of the paper's has a synthetic stand-in,
named with STAND_IN before its name.
"""

from collections import ChainMap
from dataclasses import dataclass
from typing import Any

from dsdbench.errors import InputError

STAND_IN = "synthetic-"
LARGE = 1_000_000  # rows
BUILT_IN = {"karate": "karate_club_graph", "les-miserables": "les_miserables_graph"}  # NetworkX's


@dataclass(frozen=True)
class Dataset:
    name: str
    label: str  # the paper's short name
    vertices: int
    rows: int  # of SNAP's file
    density: int = 0  # what is planted in its stand-in, if it has one
    # Distinct edges, vertices with loops and a digest of the degrees: see `identity`. Without them,
    # the graph is recognised by its numbers of vertices and rows.
    content: tuple[int, int, str] | None = None
    path: str = ""  # on SNAP's server, if not NAME.txt.gz
    member: str | None = None  # of a zip archive
    directed: bool = False  # a row is an arc
    out_degrees: str | None = None  # their digest, which tells whether a copy kept the direction
    origin: str = ""  # where it is to be had, if SNAP does not serve it

    @property
    def remote(self) -> str:
        return self.path or f"{self.name}.txt.gz"

    @property
    def large(self) -> bool:
        return self.rows > LARGE


# The paper's twelve.
DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset("as20000102", "as20000102", 6474, 13233, 9, (12572, 1323, "696876e4b4bb5961")),
        Dataset("ca-AstroPh", "AstroPh", 18772, 396160, 32, (198050, 60, "80b15633ab3ad96c")),
        Dataset("ca-CondMat", "CondMat", 23133, 186936, 13, (93439, 58, "6d11d39d4fb8a55b")),
        Dataset("ca-GrQc", "GrQc", 5242, 28980, 22, (14484, 12, "8f712398831bdf99")),
        Dataset("ca-HepPh", "HepPh", 12008, 237010, 119, (118489, 32, "cc08f3c3a19c1f08")),
        Dataset("ca-HepTh", "HepTh", 9877, 51971, 16, (25973, 25, "9c4458c0e707e601")),
        Dataset("email-Enron", "Enron", 36692, 367662, 37, (183831, 0, "1f39964a4eabd910")),
        Dataset("facebook_combined", "Facebook", 4039, 88234, 77, (88234, 0, "373bcc82459a9511")),
        Dataset(
            "squirrel",
            "Squirrel",
            5201,
            217073,
            137,
            (198353, 140, "fa33d9ec2589887a"),
            path="wikipedia.zip",
            member="wikipedia/squirrel/musae_squirrel_edges.csv",
        ),
        Dataset("as-skitter", "Skitter", 1696415, 11095298, 89),
        Dataset("soc-LiveJournal1", "LJ", 4847571, 68993773, 320, directed=True),
        Dataset(
            "com-Orkut",
            "Orkut",
            3072441,
            117185083,
            228,
            path="bigdata/communities/com-orkut.ungraph.txt.gz",
        ),
    )
}

_DIMACS, _WALSHAW = "the 9th DIMACS Challenge", "Chris Walshaw's graph partitioning archive"


def _simple(name: str, vertices: int, edges: int, degrees: str, **where: Any) -> Dataset:
    return Dataset(name, name, vertices, edges, content=(edges, 0, degrees), **where)


FURTHER = {
    dataset.name: dataset
    for dataset in (
        Dataset(
            "wiki-Vote",
            "wiki-Vote",
            7115,
            103689,
            content=(100762, 0, "fb8368338b21bfeb"),
            directed=True,
            out_degrees="52ac820efc5b8676",
        ),
        Dataset(
            "cit-HepPh",
            "cit-HepPh",
            34546,
            421578,
            content=(420877, 44, "6c94bb8836ed431d"),
            directed=True,
            out_degrees="17c0a7303f76d435",
        ),
        Dataset(
            "soc-Epinions1",
            "soc-Epinions1",
            75879,
            508837,
            content=(405740, 0, "af5ad44c6d5a6da7"),
            directed=True,
            out_degrees="d7f4119d1ac25688",
        ),
        Dataset(
            "soc-Slashdot0902",
            "soc-Slashdot0902",
            82168,
            948464,
            content=(504230, 78303, "ac8fec58e6fe9a10"),
            directed=True,
            out_degrees="fafb5baafed5f9e9",
        ),
        Dataset(
            "loc-gowalla",
            "loc-gowalla",
            196591,
            1900654,
            content=(950327, 0, "3493f15348017b3c"),
            path="loc-gowalla_edges.txt.gz",
        ),
        _simple(
            "com-dblp",
            317080,
            1049866,
            "bb894448c147298d",
            path="bigdata/communities/com-dblp.ungraph.txt.gz",
        ),
        _simple("USA-road-NY", 264346, 365050, "bf08a6175384a777", origin=_DIMACS),
        _simple("USA-road-FLA", 1070376, 1343951, "56f88210113aff16", origin=_DIMACS),
        _simple("fe_rotor", 99617, 662431, "310eac0d883c503d", origin=_WALSHAW),
        _simple("fe_ocean", 143437, 409593, "b3841bdb28b5ea27", origin=_WALSHAW),
        _simple("bcsstk29", 13992, 302748, "12163c042ce89ca6", origin=_WALSHAW),
        _simple("mdual", 258569, 513132, "7eb7202e8e11deb6", origin="METIS's examples"),
    )
}
CATALOGUE = ChainMap(FURTHER, DATASETS)

_ALIASES = {
    "musae-squirrel-edges": "squirrel",
    "loc-gowalla-edges": "loc-gowalla",
    "lesmis": "les-miserables",
}
_ALIASES |= {name.lower().replace("_", "-"): name for name in (*BUILT_IN, *FURTHER)}
_ALIASES |= {
    prefix + alias.lower().replace("_", "-"): prefix + dataset.name
    for dataset in DATASETS.values()
    for alias in (dataset.name, dataset.label)
    for prefix in ("", STAND_IN)
}


def find(name: str) -> str | None:
    """The catalogue's spelling of a name, if it has the graph."""
    return _ALIASES.get(name.lower().replace("_", "-"))


def canonical(name: str) -> str:
    if (found := find(name)) is None:
        raise InputError(f"there is no dataset {name!r}; `dsdbench datasets` lists them")
    return found


def is_synthetic(name: str) -> bool:
    return name.startswith(STAND_IN) and name.removeprefix(STAND_IN) in DATASETS


def label_of(name: str) -> str:
    """A short name for tables and figures, which says so if the graph is synthetic."""
    if is_synthetic(name):
        return f"synthetic {DATASETS[name.removeprefix(STAND_IN)].label} stand-in"
    return DATASETS[name].label if name in DATASETS else name
