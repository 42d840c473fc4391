import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from eland_reasoner import Reasoner

pytestmark = pytest.mark.skipif(os.name != "posix", reason="they need named pipes and fork")
TEXT = b"Ontology(SubClassOf(<urn:a> <urn:b>))"


def test_other_threads_run_while_it_reads(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Timer(0.05, pipe.write_bytes, [TEXT]).start()
    assert Reasoner(pipe).classes == ["urn:a", "urn:b"]


def test_ctrl_c_stops_a_call_that_would_never_end(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        Reasoner(pipe)
    pipe.write_bytes(TEXT)
    assert Reasoner(TEXT).complete


def test_progress_is_reported_and_may_raise():
    stages = []
    Reasoner(TEXT, progress=lambda stage, done, total: stages.append(stage))
    assert list(dict.fromkeys(stages)) == ["read", "index", "saturate", "taxonomy"]
    with pytest.raises(ZeroDivisionError):
        Reasoner(TEXT, progress=lambda *_: 1 / 0)


def test_threads_try_different_edits_on_one_base():
    base = Reasoner(TEXT, workers=2)
    names = [f"urn:new{number}" for number in range(40)]

    def place(name):
        return base.edit(add=f"SubClassOf(<{name}> <urn:a>)").subclasses("urn:b")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(place, names)) == [["urn:a", name] for name in names]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_use_the_parents_reasoner():
    base, context = Reasoner(TEXT), multiprocessing.get_context("fork")
    answers = context.SimpleQueue()
    child = context.Process(target=lambda: answers.put(list(base.subclasses("urn:b"))))
    child.start()
    assert answers.get() == ["urn:a"]
    child.join()
