from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Literal, TypeAlias, final

from typing_extensions import Self

from ._values import Answer, Changes, Edge, Explanation, Reason, Verdict

__all__ = ["Ontology", "Reasoner", "__version__", "command"]

_Path: TypeAlias = str | PathLike[str]
_Input: TypeAlias = _Path | bytes | bytearray
_Texts: TypeAlias = str | bytes | Sequence[str | bytes]

__version__: str

def command(words: Sequence[str]) -> int: ...

@final
class Reasoner:
    def __new__(
        cls,
        *inputs: _Input,
        syntax: str | None = None,
        catalog: _Path | Sequence[_Path] | None = None,
        datatypes: _Path | Sequence[_Path] | None = None,
        ignore_missing_imports: bool = False,
        el_only: bool = False,
        effort: float = 1.0,
        annotations: Literal["all", "labels", "none"] = "all",
        workers: int | None = None,
        progress: Callable[[str, int, int], object] | None = None,
    ) -> Self: ...
    @property
    def consistent(self) -> bool: ...
    @property
    def complete(self) -> bool: ...
    @property
    def was_cheap_edit(self) -> bool: ...
    @property
    def reasons(self) -> list[Reason]: ...
    @property
    def uncertain(self) -> list[str] | None: ...
    @property
    def unsatisfiable(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def classes(self) -> list[str]: ...
    @property
    def individuals(self) -> list[str]: ...
    def superclasses(self, expression: str, direct: bool = False) -> Answer[str]: ...
    def subclasses(self, expression: str, direct: bool = False) -> Answer[str]: ...
    def equivalents(self, expression: str) -> Answer[str]: ...
    def instances(self, expression: str, direct: bool = False) -> Answer[str]: ...
    def types(self, individual: str, direct: bool = False) -> Answer[str]: ...
    def iri(self, name: str) -> str: ...
    def label(self, name: str) -> str | None: ...
    def labels(self) -> dict[str, str]: ...
    def entails(self, axiom: str) -> bool | None: ...
    def explain(self, axiom: str) -> Explanation | None: ...
    def explain_inconsistency(self) -> Explanation | None: ...
    def edges(
        self,
        subject: str | None = None,
        *,
        properties: str | Sequence[str] | None = None,
        output_subclasses: bool = False,
        reflexive_subclasses: bool = True,
        equivalence_as_subclass: bool = True,
        output_classes: bool = True,
        output_individuals: bool = False,
        disable_owl_nothing: bool = False,
    ) -> Answer[Edge]: ...
    def edit(self, add: _Texts | None = None, remove: _Texts | None = None) -> Reasoner: ...
    def changes_since(self, old: Reasoner) -> Changes: ...
    def hierarchy(
        self,
        format: Literal["text", "tsv", "json", "ofn", "html", "dot"] = "text",
        *,
        individuals: bool = False,
        properties: bool = False,
        root: str | None = None,
    ) -> str: ...
    def to_ontology(self) -> Ontology: ...

@final
class Ontology:
    def __new__(
        cls,
        *inputs: _Input,
        syntax: str | None = None,
        catalog: _Path | Sequence[_Path] | None = None,
        datatypes: _Path | Sequence[_Path] | None = None,
        ignore_missing_imports: bool = False,
        el_only: bool = False,
        effort: float = 1.0,
        prefixes: Mapping[str, str] | None = None,
        workers: int | None = None,
    ) -> Self: ...
    @property
    def verdict(self) -> Verdict: ...
    @property
    def warnings(self) -> list[str]: ...
    def reasoner(self) -> Reasoner: ...
    def merge(
        self,
        *inputs: _Path,
        collapse_import_closure: bool = True,
        include_annotations: bool = False,
        annotate_defined_by: bool = False,
        annotate_derived_from: bool = False,
    ) -> Ontology: ...
    def reason(
        self,
        *,
        equivalent_classes_allowed: Literal["all", "none", "asserted-only"] = "all",
        axiom_generators: str | Sequence[str] | None = None,
        remove_redundant_subclass_axioms: bool = True,
        annotate_inferred_axioms: bool = False,
        create_new_ontology: bool = False,
        create_new_ontology_with_annotations: bool = False,
        include_indirect: bool = False,
        exclude_owl_thing: bool = False,
        exclude_duplicate_axioms: bool = False,
        exclude_external_entities: bool = False,
        exclude_tautologies: bool = False,
    ) -> Ontology: ...
    def materialize(
        self,
        *terms: str,
        create_new_ontology: bool = False,
        annotate_inferred_axioms: bool = False,
    ) -> Ontology: ...
    def relax(
        self,
        *,
        enforce_obo_format: bool = False,
        exclude_named_classes: bool = True,
        include_subclass_of: bool = False,
    ) -> Ontology: ...
    def reduce(
        self,
        *,
        preserve_annotated_axioms: bool = False,
        named_classes_only: bool = False,
        include_subproperties: bool = False,
    ) -> Ontology: ...
    def annotate(
        self,
        *,
        ontology_iri: str | None = None,
        version_iri: str | None = None,
        annotations: Mapping[str, str] | None = None,
        link_annotations: Mapping[str, str] | None = None,
        annotation_files: _Path | Sequence[_Path] | None = None,
        remove_annotations: bool = False,
        interpolate: bool = False,
        annotate_derived_from: bool = False,
        annotate_defined_by: bool = False,
    ) -> Ontology: ...
    def to_bytes(self, format: str = "ofn") -> bytes: ...
    def write(self, path: _Path, format: str | None = None) -> None: ...
