"""`dsdbench cohesion` and `dsdbench clique`."""

from argparse import Namespace

from dsdbench import cohesive
from dsdbench.cli.inputs import hints_of, open_graph
from dsdbench.cli.outputs import GRAPHS, check_outputs, give
from dsdbench.question import Question
from dsdbench.render import files


def cohesion(args: Namespace) -> None:
    Question.of().check(*hints_of(args).words, name := f"{args.model}_numbers")
    check_outputs(args, files.TABLES)
    found = getattr(cohesive, name)(open_graph(args.graph, args), args.threads)
    groups, page = found.groups(args.level), args.plot and args.plot.suffix.lower() in files.PAGES
    for path in filter(None, (args.output, page and args.plot)):
        found.save(path)
    if args.nesting:
        files.save(args.nesting, files.tables(found.nesting), ())
    give(
        groups,
        Namespace(
            **vars(args) | {"output": None, "nesting": None, "plot": None if page else args.plot}
        ),
    )


def clique(args: Namespace) -> None:
    Question.of().check(*hints_of(args).words, "maximum_clique")
    check_outputs(args, GRAPHS)
    graph = open_graph(args.graph, args)
    give(
        cohesive.maximum_clique(
            graph, args.plex, work=args.work or cohesive.WORK, threads=args.threads
        ),
        args,
    )
