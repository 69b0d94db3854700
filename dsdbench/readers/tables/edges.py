"""The edges in a table."""

from dataclasses import replace

import numpy as np

from dsdbench.graph.edges import Edges, Lineage, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Request
from dsdbench.readers.roles import checks
from dsdbench.readers.roles.assign import Roles, assign
from dsdbench.readers.table import Table
from dsdbench.readers.tables import counts, lists
from dsdbench.readers.tables.grids import find_grid, read_grid
from dsdbench.readers.tables.parts import Parts
from dsdbench.readers.tables.rows import read_rows


def read_edges(table: Table, request: Request) -> Edges:
    if request.hints.time is None and (grid := find_grid(table.sample, request)):
        return read_grid(table, grid, request)
    roles = checks.checked(table, assign(table, request), request)
    edges = edges_of(table, roles, own := replace(request, notes=[]))
    if first := table.traits.counts:  # the rest must bear it out
        rows, apart = len(edges), not counts.is_row(first, table)
        if not apart and rows - 1 in counts.counts_of(first):
            rest = edges_of(table, roles, without := replace(request, notes=[]), np.array([0]))
            if apart := counts.borne_out(first, len(rest), counts.labels_of(rest)):
                edges, own = rest, without
        if (
            not apart
            and isinstance(table, Parts)
            and table.paths[1:]
            and table.first_rows - 1 == max(counts.counts_of(first))
        ):
            raise counts.of_one_part(first)
        request.notes.extend(counts.told(first, apart, len(edges), counts.labels_of(edges)))
    request.notes.extend(own.notes)
    if not len(edges) and table.traits.mark:
        request.notes.append("the file lists no edges")
    if edges.weights and edges.sides is None and checks.may_double(request):
        tails, heads = unpack_pairs(edges.pairs)
        if len(set(divmod(int(np.bitwise_xor.reduce(edges.pairs)), 1 << 32))) == 1:  # seldom
            checks.refuse_both_ways(*checks.mirror(tails, heads, edges.weights))
    return edges


def edges_of(table: Table, roles: Roles, request: Request, left_out: Array | None = None) -> Edges:
    ends = [roles.second, roles.first] if np.little_endian else [roles.first, roles.second]
    kinds = [[roles.first], [roles.second]] if roles.sides else [ends]  # a pair's halves, in memory
    numbers, labels, weights, times, kept = read_rows(table, kinds, roles, request, left_out)
    if roles.sides:
        pairs = pack_pairs(numbers[0][:, 0], numbers[1][:, 0] + len(labels[0]))
        edges = Edges(pairs, joined(*labels), sides=Sides(len(labels[0]), roles.sides))
    else:
        edges = Edges(
            numbers[0].reshape(-1).view(np.uint64), labels[0], symmetric=table.traits.symmetric
        )
    edges = replace(edges, weights=weights, times=times, lineage=Lineage(kept))
    if request.hints.separator is None:
        lists.refuse_lists(
            edges.labels,
            lambda v: roles.second if v in unpack_pairs(edges.pairs)[1] else roles.first,
        )
    elif request.hints.separator != "none":
        return lists.one_end_each(edges, request)
    return edges
