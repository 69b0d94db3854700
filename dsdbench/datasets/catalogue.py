"""Every named graph.

The real ones are from the Stanford Large Network Dataset Collection (Jure Leskovec and Andrej
Krevl); the squirrel graph is by Benedek Rozemberczki, Carl Allen and Rik Sarkar. Each has a
synthetic stand-in, named with STAND_IN before its name.
"""

from dataclasses import dataclass

from dsdbench.errors import InputError

STAND_IN = "synthetic-"
LARGE = 1_000_000  # rows
BUILT_IN = {"karate": "karate_club_graph", "les-miserables": "les_miserables_graph"}  # NetworkX's


@dataclass(frozen=True)
class Dataset:
    name: str
    label: str  # the paper's short name
    vertices: int
    rows: int
    density: int  # what its stand-in aims for
    # Distinct edges, vertices with loops and a digest of the degrees: see `identity`. Without them,
    # the graph is recognised by its numbers of vertices and rows.
    content: tuple[int, int, str] | None = None
    path: str = ""  # on SNAP's server, if not NAME.txt.gz
    member: str | None = None  # of a zip archive

    @property
    def remote(self) -> str:
        return self.path or f"{self.name}.txt.gz"

    @property
    def large(self) -> bool:
        return self.rows > LARGE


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
        Dataset("soc-LiveJournal1", "LJ", 4847571, 68993773, 320),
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

_ALIASES = {"musae-squirrel-edges": "squirrel", "lesmis": "les-miserables"}
_ALIASES |= {name: name for name in BUILT_IN}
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
