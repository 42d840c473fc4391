"""The plain data that answers are made of."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Axiom:
    """An axiom in functional syntax, the same in Manchester syntax with labels, and its place."""

    text: str
    readable: str
    file: str
    line: int | None
    column: int | None


@dataclass(frozen=True)
class Reason:
    """Why a result may lack consequences."""

    kind: str
    message: str
    axioms: list[Axiom]


@dataclass(frozen=True)
class Verdict:
    """Whether a result is known to be complete. It is sound either way."""

    reasons: list[Reason]

    @property
    def complete(self) -> bool:
        return not self.reasons


class Answer(list[T]):
    """A list that also says whether anything may be missing from it."""

    def __init__(self, items: Iterable[T], verdict: Verdict) -> None:
        super().__init__(items)
        self.reasons = verdict.reasons
        self.complete = verdict.complete


@dataclass(frozen=True)
class Explanation:
    """Why an axiom is entailed. It prints as a proof, followed by the justification."""

    axiom: str
    justification: list[Axiom]
    text: str

    def __str__(self) -> str:
        return self.text


class Edge(NamedTuple):
    """`subject SubClassOf property some object`, as IRIs."""

    subject: str
    property: str
    object: str


class Link(NamedTuple):
    """A row of one hierarchy that the other lacks, though it may imply it."""

    subject: str
    relation: str
    object: str
    holds_in_both: bool


@dataclass(frozen=True)
class Changes(Verdict):
    """What differs between two hierarchies."""

    gained: list[Link]
    lost: list[Link]
    unsatisfiable: list[str]
    no_longer_unsatisfiable: list[str]
