"""The manual's examples with other libraries."""

import io

import owlready2
import pandas
import pyhornedowl
import rdflib

from eland_reasoner import Reasoner

TURTLE = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    :A a owl:Class ; <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B . :B a owl:Class ."""


def test_pandas(cell):
    frame = pandas.DataFrame(cell.edges())
    assert list(frame.columns) == ["subject", "property", "object"] and len(frame) == 3
    assert len(cell.edges("mitosis", output_subclasses=True)) == 5


def test_rdflib():
    graph = rdflib.Graph().parse(data=TURTLE)
    reasoner = Reasoner(graph.serialize(format="nt", encoding="utf-8"))
    assert reasoner.superclasses("A") == ["http://example.org/B"]
    back = rdflib.Graph().parse(data=reasoner.to_ontology().reason().to_bytes("ttl"))
    assert set(graph) < set(back)


def test_owlready2():
    onto = owlready2.World().get_ontology("http://example.org/x")
    with onto:
        type("A", (type("B", (owlready2.Thing,), {}),), {})
    onto.save(buffer := io.BytesIO(), format="ntriples")
    assert Reasoner(buffer.getvalue()).superclasses("A") == ["http://example.org/x#B"]


def test_py_horned_owl():
    onto = pyhornedowl.open_ontology_from_string("Ontology(SubClassOf(<urn:a> <urn:b>))", "ofn")
    assert Reasoner(onto.save_to_string("ofn").encode()).superclasses("urn:a") == ["urn:b"]
