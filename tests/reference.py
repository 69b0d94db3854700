"""The rules in plain Python, straight from their definitions. Shares nothing with dsdbench."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

WEIGHT = {"drop": 0, "half": Fraction(1, 2), "count": 1}


class Plain:
    def __init__(self, rows, loops="drop", repeats="merge"):
        self.vertices = {v for row in rows for v in row}
        counts = Counter(tuple(sorted(row)) for row in rows)
        self.near = {v: {} for v in self.vertices}
        self.loop = dict.fromkeys(self.vertices, 0)
        for (u, v), count in counts.items():
            count = 1 if repeats == "merge" else count
            if u == v:
                self.loop[v] = count * WEIGHT[loops]
            else:
                self.near[u][v] = self.near[v][u] = count

    def links(self, v, members):
        return sum(count for u, count in self.near[v].items() if u in members)

    def degree(self, v, members):
        return self.links(v, members) + 2 * self.loop[v]

    def density(self, members):
        members = set(members)
        return Fraction(sum(self.degree(v, members) for v in members), 2 * len(members))

    def densest(self):
        """By brute force, the largest."""
        sizes = range(len(self.vertices), 0, -1)
        return set(
            max((s for k in sizes for s in combinations(self.vertices, k)), key=self.density)
        )

    def bahmani(self, epsilon):
        left, seen = set(self.vertices), []
        while left:
            seen.append(left)
            limit = 2 * (1 + Fraction(epsilon)) * self.density(left)
            left = {v for v in left if self.degree(v, left) > limit}
        return max(seen, key=self.density), len(seen)

    def cores(self):
        """Each k-core, by k."""
        cores, left = [], set(self.vertices)
        while left:
            low = {v for v in left if self.degree(v, left) < len(cores)}
            if not low:
                cores.append(left)
            left = left - low
        return cores

    def densest_core(self):
        return max(self.cores(), key=self.density)

    def grow(self, members):
        density = self.density(members)
        return members | {
            v for v in self.vertices if self.links(v, members) + self.loop[v] > density
        }

    def drop(self, members):
        density = self.density(members)
        return {v for v in members if self.links(v, members) + self.loop[v] >= density}

    def improve(self, members):
        while (better := self.drop(self.grow(members))) != members:
            members = better
        return members
