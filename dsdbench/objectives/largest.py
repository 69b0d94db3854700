"""How a maximum clique or plex is told. Its value is its size, and `cohesion` finds it."""

from fractions import Fraction

from dsdbench.engine.answer import Answer
from dsdbench.errors import InputError
from dsdbench.graph.network import Network
from dsdbench.objectives.base import Fields, Objective
from dsdbench.question import Question
from dsdbench.spelling import option


class Size(Objective):
    measure = "size"
    peels = False

    def __init__(self, question: Question, plex: int, weight: Fraction, cost: Fraction) -> None:
        """The weight and the cost are those of the answer."""
        super().__init__(question)
        self._plex, self._weight, self._density = plex, weight, weight / (cost or 1)

    def weight(self, answer: Answer, cost: Fraction, sizes: list[int]) -> Fraction:
        return self._weight

    def prove(self, network: Network, answer: Answer) -> Fields:
        raise InputError("a maximum clique has no certificate: its proof is the whole search")

    def suffix(self, origin: object) -> str:
        return ""

    def attributes(self, answer: Answer) -> Fields:
        return {"density": self._density, "upper_bound": int(answer.upper_bound)}

    def fields(self, answer: Answer) -> Fields:
        return {"fraction": str(self._density), "size": int(answer.value), "plex": self._plex}

    def text(self, answer: Answer, short: bool = False) -> str:
        if answer.value or self._plex == 1:
            return f"{int(answer.value):,}"
        return f"0 (no {self._plex}-plex of {2 * self._plex - 1} or more vertices was found)"

    def limit(self, answer: Answer) -> str:
        return f"none has more than {int(answer.upper_bound):,}; {option('work')} searches longer"
