"""`dsdbench datasets`."""

from argparse import Namespace

from dsdbench.datasets.catalogue import BUILT_IN, CATALOGUE, DATASETS, STAND_IN


def datasets(args: Namespace) -> None:
    print(f"{'name':<20}{'vertices':>12}{'rows':>14}")
    for dataset in CATALOGUE.values():
        kind = "  directed" if dataset.directed else "  no download" if dataset.origin else ""
        print(f"{dataset.name:<20}{dataset.vertices:>12,}{dataset.rows:>14,}{kind}")
    print(f"\nThe others are downloaded from SNAP. The first {len(DATASETS)} are the paper's.")
    print(
        f"For those, {STAND_IN}NAME is a generated stand-in, with the size and a planted density."
    )
    print(f"Built in, with weights and no download: {', '.join(BUILT_IN)}.")
