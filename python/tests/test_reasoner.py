import doctest
import pickle

import pytest

import eland_reasoner
from eland_reasoner import (
    InconsistentError,
    Link,
    MalformedError,
    MissingImportError,
    ReadError,
    Reasoner,
    UnknownNameError,
)


def x(*numbers):
    return [f"http://purl.obolibrary.org/obo/X_{number}" for number in numbers]


def ofn(axioms):
    return f"Prefix(:=<urn:>) Ontology({axioms})".encode()


def test_the_example_of_the_package():
    assert doctest.testmod(eland_reasoner) == (0, 2)


def test_questions(cell):
    assert cell.superclasses("X:3", direct=True) == x(2)
    assert cell.superclasses("mitosis") == x(2, 4, 5)
    assert cell.subclasses("BFO:0000050 some 'cell cycle'") == x(2, 3, 4)
    assert cell.equivalents("X:5 and BFO:0000050 some X:1") == x(4)
    assert cell.subclasses("X:4").complete
    assert (cell.complete, cell.uncertain, cell.unsatisfiable) == (True, [], [])
    assert (cell.label("X:1"), cell.label("X:5"), [cell.iri("phase")]) == ("cell cycle", None, x(2))
    assert list(cell.labels()) == cell.classes[:4]
    assert cell.entails("X:3 SubClassOf X:4") is True
    assert cell.entails("X:4 SubClassOf X:3") is False
    assert "phase (X_2)  [inferred]" in cell.hierarchy()


def test_an_explanation_prints_and_has_positions(cell, cell_file):
    explanation = cell.explain("X:3 SubClassOf X:5")
    assert str(explanation).startswith("Proof\n  mitosis SubClassOf ")
    assert [(own.file, own.line) for own in explanation.justification] == [
        (str(cell_file), 15),
        (str(cell_file), 25),
    ]
    assert cell.explain("X:5 SubClassOf X:3") is None


def test_what_is_not_known_says_so():
    text = ofn("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)")
    assert Reasoner(text).entails(":A SubClassOf :D") is True
    weak = Reasoner(text, el_only=True)
    assert not weak.complete and not weak.superclasses(":B").complete
    assert weak.entails(":D SubClassOf :B") is None
    assert "ObjectUnionOf" in weak.reasons[0].axioms[0].text


def test_an_edit_leaves_the_base_as_it_is(cell):
    draft = cell.edit(add=["X:6 SubClassOf X:3", "ClassAssertion(X:6 <urn:m>)"])
    assert draft.was_cheap_edit and not cell.was_cheap_edit
    assert draft.types("urn:m") == x(2, 3, 4, 5, 6)
    assert draft.instances("X:4") == draft.individuals == ["urn:m"]
    assert draft.changes_since(cell).gained == [
        Link(*x(6), "subClassOf", *x(3), False),
        Link("urn:m", "type", *x(6), False),
    ]
    assert draft.edit(remove="SubClassOf(X:3 X:2)").superclasses("X:6") == x(3)
    assert cell.subclasses("X:3") == []
    with pytest.warns(UserWarning, match="no such axiom"):
        cell.edit(remove="SubClassOf(X:3 X:1)")


def test_exceptions_carry_the_file_and_the_position(cell, tmp_path):
    broken = tmp_path / "broken.ofn"
    broken.write_text("Ontology(\n  SubClassOf(<urn:a>))")
    with pytest.raises(MalformedError) as caught:
        Reasoner(broken)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, copy.line, copy.column) == (str(broken), 2, 21)
    with pytest.raises(ReadError) as caught:
        Reasoner(tmp_path / "absent.owl")
    assert caught.value.file.endswith("absent.owl")
    with pytest.raises(MalformedError) as caught:
        cell.edit(add="SubClassOf(X:1\n")
    assert (caught.value.file, caught.value.line) == ("edit", 2)
    with pytest.raises(UnknownNameError) as caught:
        cell.subclasses("mitosys")
    assert caught.value.candidates == x(3)
    with pytest.raises(MissingImportError) as caught:
        Reasoner(ofn("Import(<urn:other>)"))
    assert caught.value.iri == "urn:other"
    assert Reasoner(ofn("Import(<urn:other>)"), ignore_missing_imports=True).uncertain is None


def test_an_inconsistent_ontology_has_only_an_explanation():
    broken = Reasoner(ofn("ClassAssertion(owl:Nothing :a)"))
    assert not broken.consistent and len(broken.explain_inconsistency().justification) == 1
    with pytest.raises(InconsistentError):
        broken.subclasses("owl:Thing")


@pytest.mark.parametrize(
    "wrong", [{"workers": 0}, {"effort": 0}, {"syntax": "pdf"}, {"annotations": "some"}]
)
def test_a_wrong_option_is_refused(wrong):
    with pytest.raises(ValueError):
        Reasoner(ofn(""), **wrong)
