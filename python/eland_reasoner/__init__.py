"""A fast OWL 2 EL classifier with datatype reasoning.

>>> cpus = Reasoner(b'''Prefix: : <urn:>  DataProperty: cores
...     Class: Quad SubClassOf: cores value 4''')
>>> cpus.subclasses(":cores some integer[> 1]")
['urn:Quad']
"""

from ._errors import (
    ElandError,
    IncoherentError,
    InconsistentError,
    MalformedError,
    MissingImportError,
    ReadError,
    UnknownNameError,
)
from ._native import Ontology, Reasoner, __version__
from ._values import Answer, Axiom, Changes, Edge, Explanation, Link, Reason, Verdict

__all__ = [
    "Answer",
    "Axiom",
    "Changes",
    "Edge",
    "ElandError",
    "Explanation",
    "IncoherentError",
    "InconsistentError",
    "Link",
    "MalformedError",
    "MissingImportError",
    "Ontology",
    "ReadError",
    "Reason",
    "Reasoner",
    "UnknownNameError",
    "Verdict",
    "__version__",
]
