import pytest

from eland_reasoner import Reasoner

CELL = """\
ontology: x

[Term]
id: X:1
name: cell cycle

[Term]
id: X:2
name: phase
relationship: part_of X:1

[Term]
id: X:3
name: mitosis
is_a: X:2

[Term]
id: X:4
name: cycle process
intersection_of: X:5
intersection_of: part_of X:1

[Term]
id: X:2
is_a: X:5

[Typedef]
id: part_of
xref: BFO:0000050
is_transitive: true
"""


@pytest.fixture
def cell_file(tmp_path):
    path = tmp_path / "cell.obo"
    path.write_text(CELL)
    return path


@pytest.fixture
def cell(cell_file):
    return Reasoner(cell_file)
