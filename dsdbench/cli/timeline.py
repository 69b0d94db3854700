"""`dsdbench timeline`."""

import sys
from argparse import Namespace

from dsdbench.changing.windows import find_timeline
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import tell
from dsdbench.cli.outputs import check_outputs, write_outputs
from dsdbench.options import check_count
from dsdbench.results.saving import PAGES, TABLES
from dsdbench.results.timeline import timeline_json, timeline_text


def timeline(args: Namespace) -> None:
    check_count("--top", args.top, sys.maxsize)
    check_outputs(args, (*TABLES, ".json"), PAGES)
    with announcing_compilation():
        found = find_timeline(args.graph, vars(args), tell)
        write_outputs(found, args, top=args.top)
        print((timeline_json if args.json else timeline_text)(found, args.top))
