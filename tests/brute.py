"""Weights, direction, levels and groups by trying every set. Shares nothing with dsdbench."""

from fractions import Fraction
from itertools import combinations

LOOP = {"drop": 0, "half": Fraction(1, 2), "count": 1}


def subsets(vertices):
    """Larger ones first, so that `max` gives the largest of those that tie."""
    vertices = sorted(vertices)
    return [set(s) for k in range(len(vertices), 0, -1) for s in combinations(vertices, k)]


class Brute:
    def __init__(self, rows, loops="drop", repeats="count", costs=None, directed=False):
        self.vertices = {v for row in rows for v in row[:2]}
        self.costs = {v: Fraction(str((costs or {}).get(v, 1))) for v in self.vertices}
        self.edges = {}
        for u, v, *weight in rows:
            pair = (u, v) if directed else (min(u, v), max(u, v))
            weight = Fraction(str(weight[0]) if weight else 1) * (LOOP[loops] if u == v else 1)
            before = self.edges.get(pair, 0)
            self.edges[pair] = max(before, weight) if repeats == "merge" else before + weight
        self.edges = {pair: weight for pair, weight in self.edges.items() if weight}

    def weight(self, sources, targets):
        return sum(w for (u, v), w in self.edges.items() if u in sources and v in targets)

    def density(self, members, earlier=frozenset()):
        both = set(members) | earlier
        gain = self.weight(both, both) - self.weight(earlier, earlier)
        return gain / sum(self.costs[v] for v in members)

    def densest(self, among=None, earlier=frozenset()):
        return max(
            subsets(self.vertices if among is None else among),
            key=lambda s: self.density(s, earlier),
        )

    def square(self, sources, targets):
        return Fraction(self.weight(sources, targets)) ** 2 / (len(sources) * len(targets))

    def best_square(self):
        """For each set of sources, the best k targets are the k that get the most from it."""
        best = 0
        for sources in subsets(self.vertices):
            order = sorted(self.vertices, key=lambda v: -self.weight(sources, {v}))
            best = max(
                best, *(self.square(sources, set(order[: k + 1])) for k in range(len(order)))
            )
        return best

    def levels(self):
        levels, earlier = [], set()
        while earlier != self.vertices:
            level = self.densest(self.vertices - earlier, earlier)
            levels.append((self.density(level, earlier), level))
            earlier = earlier | level
        return levels

    def near(self, members):
        return {v for pair in self.edges if members & set(pair) for v in pair}

    def components(self, members):
        found, members = [], set(members)
        while members:
            part = {min(members)}
            while (grown := part | (self.near(part) & members)) != part:
                part = grown
            found.append(sorted(part))
            members -= part
        return sorted(found, key=lambda part: (-len(part), part))

    def groups(self):
        groups, left = [], set(self.vertices)
        while self.weight(left, left):
            best = self.densest(left)
            groups += self.components(best)
            left -= best
        return groups

    def local_groups(self):
        groups, earlier = [], set()
        for value, level in self.levels():
            groups += [
                c for c in self.components(level) if value and not self.near(set(c)) & earlier
            ]
            earlier |= level
        return groups
