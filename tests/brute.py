"""The rules straight from their definitions, by trying every set. Shares nothing with dsdbench."""

from collections import Counter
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

    def cliques(self, members, k):
        return sum(
            all(pair in self.edges for pair in combinations(clique, 2))
            for clique in combinations(sorted(members), k)
        )

    def densest_by_cliques(self, k, among):
        return max(subsets(among), key=lambda s: Fraction(self.cliques(s, k), len(s)))

    def local_groups(self):
        groups, earlier = [], set()
        for value, level in self.levels():
            groups += [
                c for c in self.components(level) if value and not self.near(set(c)) & earlier
            ]
            earlier |= level
        return groups


class ByCliques(Brute):
    """The weight of a set is the number of its k-cliques."""

    def __init__(self, rows, k, costs=None):
        super().__init__(rows, repeats="merge", costs=costs)
        self.listed = [{*x} for x in combinations(self.vertices, k) if self.cliques(x, k)]

    def weight(self, sources, targets):
        return sum(clique <= sources for clique in self.listed)


class Plain:
    def __init__(self, rows, loops="drop", repeats="merge"):
        self.vertices = {v for row in rows for v in row}
        counts = Counter(tuple(sorted(row)) for row in rows)
        self.near = {v: {} for v in self.vertices}
        self.loop = dict.fromkeys(self.vertices, 0)
        for (u, v), count in counts.items():
            count = 1 if repeats == "merge" else count
            if u == v:
                self.loop[v] = count * LOOP[loops]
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

    def peelings(self):
        """The best set of each peeling by least loss, however it breaks its ties."""
        found = {frozenset(self.vertices): {frozenset(self.vertices)}}
        for _ in range(len(self.vertices) - 1):
            before, found = found, {}
            for left, bests in before.items():
                loss = {v: self.links(v, left) + self.loop[v] for v in left}
                for rest in (left - {v} for v in left if loss[v] == min(loss.values())):
                    better = {max(best, rest, key=self.density) for best in bests}
                    found.setdefault(rest, set()).update(better)
        return set().union(*found.values())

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
