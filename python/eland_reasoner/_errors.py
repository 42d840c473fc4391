"""What can go wrong, and where."""

from collections.abc import Sequence


class ElandError(Exception):
    """Any fault. `file`, `line` and `column` say where it is, as far as that is known."""

    file: str | None = None
    line: int | None = None
    column: int | None = None


class ReadError(ElandError, OSError):
    """An input could not be read."""


class MalformedError(ElandError, ValueError):
    """An input, an edit or a question is malformed."""


class MissingImportError(ElandError):
    """An imported ontology was not found."""

    iri: str = ""


class UnknownNameError(ElandError, LookupError):
    """A name matches no entity, or several. `candidates` has the IRIs of the near matches."""

    candidates: Sequence[str] = ()


class InconsistentError(ElandError):
    """The ontology is inconsistent, so it has no hierarchy."""


class IncoherentError(ElandError):
    """A release step met an unsatisfiable entity, or an equivalence that was forbidden."""
