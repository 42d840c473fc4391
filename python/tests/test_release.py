import gzip
import subprocess
import sysconfig
from pathlib import Path

import pytest

from eland_reasoner import IncoherentError, Ontology


def eland(*words):
    command = Path(sysconfig.get_path("scripts"), "eland")
    return subprocess.run([command, *words], capture_output=True, check=False)


def test_the_steps_give_what_the_command_gives(cell_file, tmp_path):
    release = (
        Ontology(cell_file)
        .merge()
        .reason(equivalent_classes_allowed="asserted-only", exclude_tautologies=True)
        .materialize("BFO:0000050")
        .relax(include_subclass_of=True)
        .reduce(include_subproperties=True)
        .annotate(ontology_iri="urn:x", annotations={"rdfs:comment": "new"})
    )
    release.write(tmp_path / "x.owl.gz")
    line = """reason -e asserted-only -t structural materialize --term BFO:0000050
        relax --include-subclass-of true reduce --include-subproperties true
        annotate --ontology-iri urn:x --annotation rdfs:comment new convert --format owl"""
    expected = eland("merge", "-i", cell_file, *line.split()).stdout
    assert b"<rdf:RDF" in expected and release.verdict.complete
    assert gzip.decompress((tmp_path / "x.owl.gz").read_bytes()) == expected
    assert sorted(own.name for own in tmp_path.iterdir()) == ["cell.obo", "x.owl.gz"]


def test_an_edited_reasoner_can_be_written(cell):
    draft = cell.edit(add="X:6 SubClassOf X:3").to_ontology()
    assert b"id: X:6\nis_a: X:3" in draft.to_bytes("obo")
    assert draft.reasoner().entails("X:6 SubClassOf X:4")


def test_a_step_stops_at_an_unsatisfiable_class(cell):
    with pytest.raises(IncoherentError):
        cell.edit(add="X:3 DisjointWith X:4").to_ontology().reason()


def test_the_command_has_its_exit_codes(cell_file):
    assert eland("check", cell_file).returncode == 0
    assert eland("explain", cell_file, "--axiom", "X:1 SubClassOf X:2").returncode == 1
    assert eland("classify", "--no-such-flag").returncode == 2
