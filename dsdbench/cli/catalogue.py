"""`dsdbench datasets`."""

from argparse import Namespace

from dsdbench.datasets.catalogue import BUILT_IN, DATASETS, STAND_IN


def datasets(args: Namespace) -> None:
    print(f"{'name':<20}{'vertices':>12}{'rows':>14}")
    for dataset in DATASETS.values():
        print(f"{dataset.name:<20}{dataset.vertices:>12,}{dataset.rows:>14,}")
    print(f"\nThese come from SNAP. {STAND_IN}NAME is a generated stand-in of the same size.")
    print(f"Built in, with no download: {', '.join(BUILT_IN)}.")
