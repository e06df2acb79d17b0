"""Helper processes: they do work, change no result, and leave nothing behind."""

import gc
import io
import mmap
import os
import signal
import subprocess
import sys
import threading
import weakref
from contextlib import closing
from functools import partial

import numpy as np
import pytest

import colsbm
from colsbm.inference import annealing, buckets, engine, search
from colsbm.model.blocks import pairs_met
from colsbm.model.simulation import simulate
from colsbm.parallel import messages
from colsbm.parallel.backlog import Backlog
from colsbm.parallel.helper import Helper
from colsbm.parallel.memory import MemoryFile
from colsbm.parallel.processes import Processes
from colsbm.parallel.store import Store
from colsbm.settings import Settings
from tests.cases import DATA_CASES, MANY_SIZES, cut_into_parts, small_collection

TASKS = {
    "sep": lambda networks, **options: colsbm.fit(networks, "sep", **options),
    "compare": lambda networks, **options: colsbm.compare(networks[list("abx")], **options),
    "partition": colsbm.partition,
    "exhaustive": lambda networks, **options: colsbm.partition(
        networks[list("abx")], exhaustive=True, **options
    ),
}


@pytest.fixture
def answers(monkeypatch):
    """Holds the caller until a helper has started. Lists the helper of each answer received."""
    received, ready = [], threading.Event()
    hire, call, compute = Processes._hire, Helper.call, Processes.call

    def hire_and_tell(self):
        hire(self)
        ready.set()

    def call_and_count(self, *arguments):
        answer = call(self, *arguments)
        received.append(self)
        return answer

    def wait_and_compute(self, *arguments, **local):
        assert not (self._pool and self._pool._threads) or ready.wait(120)
        return compute(self, *arguments, **local)

    monkeypatch.setattr(Processes, "_hire", hire_and_tell)
    monkeypatch.setattr(Processes, "call", wait_and_compute)
    monkeypatch.setattr(Helper, "call", call_and_count)
    return received


def saved(result, path):
    result.save(path)
    return path.read_bytes()


def assert_helpers_worked_to_the_end(answers):
    """One that had failed would have exited by itself, and left its work to the caller."""
    assert {helper.process.returncode for helper in answers} == {-signal.SIGKILL}


def written(value):
    stream = io.BytesIO()
    messages.send(value, stream)
    return stream.getvalue()


def sent(value):
    return messages.receive(io.BytesIO(written(value)))


@pytest.mark.parametrize("task", TASKS)
def test_helpers_change_no_result_and_end_with_the_call(task, two_kinds, answers, tmp_path):
    alone, helped = (TASKS[task](two_kinds.networks, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert saved(alone, tmp_path / "alone") == saved(helped, tmp_path / "helped")
    assert_helpers_worked_to_the_end(answers)


@pytest.mark.parametrize("pieces", ["batches", "dense parts", "sparse parts"])
@pytest.mark.parametrize(
    ("kind", "distribution", "model"),
    [
        ("directed", "bernoulli", "deltapi"),
        ("undirected", "poisson", "iid"),
        ("bipartite", "bernoulli", "pirho"),
    ],
)
def test_pieces_of_one_search_in_helpers_change_no_result(
    monkeypatch, kind, distribution, model, pieces, answers, tmp_path
):
    if pieces == "batches":
        monkeypatch.setattr(engine, "BATCH_MEMBERSHIPS", 400)
        monkeypatch.setattr(annealing, "CHAIN_MEMBERSHIPS", 0)
        networks = small_collection(kind, distribution, missing=True)
    else:
        if pieces == "sparse parts":
            monkeypatch.setattr(buckets, "ALWAYS_DENSE_NODES", 0)
            monkeypatch.setattr(buckets, "DENSE_CONNECTANCE", 2)
        cut_into_parts(monkeypatch)
        networks = small_collection(kind, distribution, missing=True, sizes=MANY_SIZES)
    alone, helped = (
        colsbm.fit(networks, model, distribution=distribution, n_jobs=n_jobs) for n_jobs in (1, 3)
    )
    assert saved(alone, tmp_path / "alone") == saved(helped, tmp_path / "helped")
    assert_helpers_worked_to_the_end(answers)


def test_restarts_in_a_helper_change_no_result(monkeypatch, chains, answers, tmp_path):
    monkeypatch.setattr(search.Search, "restart_seeds", lambda self: [1, 2])
    alone, helped = (colsbm.fit(chains.networks, "deltapi", n_jobs=n_jobs) for n_jobs in (1, 2))
    assert saved(alone, tmp_path / "alone") == saved(helped, tmp_path / "helped")
    assert_helpers_worked_to_the_end(answers)


def test_the_work_of_a_killed_helper_is_done_by_the_caller(monkeypatch, chains, answers):
    call, killed = Helper.call, []

    def kill_and_call(self, *arguments):
        self.process.kill()
        killed.append(self.process.wait())
        return call(self, *arguments)

    monkeypatch.setattr(Helper, "call", kill_and_call)
    alone, helped = (colsbm.fit(chains.networks, "sep", n_jobs=n_jobs) for n_jobs in (1, 2))
    assert killed
    assert not answers
    assert helped.bicl == alone.bicl


def test_a_helper_that_cannot_start_is_not_missed(monkeypatch, chains, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    alone, helped = (colsbm.fit(chains.networks, "sep", n_jobs=n_jobs) for n_jobs in (1, 2))
    assert helped.bicl == alone.bicl


def test_an_interruption_ends_the_helpers(two_kinds, answers):
    def interrupt(message):
        if answers and threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        colsbm.partition(two_kinds.networks, n_jobs=2, progress=interrupt)
    assert_helpers_worked_to_the_end(answers)


def test_work_that_a_busy_helper_never_took_is_freed(monkeypatch):
    monkeypatch.setattr(Processes, "_hire", lambda self: None)
    processes, is_busy, may_end = Processes(2), threading.Event(), threading.Event()

    def keep_busy():
        is_busy.set()
        may_end.wait()

    def batches_still_held():
        is_busy.wait()
        batches = [np.ones(3), np.ones(3)]
        references = list(map(weakref.ref, batches))
        processes.map(np.sum, batches)
        del batches
        held = sum(reference() is not None for reference in references)
        may_end.set()
        return held

    with processes.at_work():
        assert processes.map(lambda task: task(), [batches_still_held, keep_busy])[0] == 0


def test_idle_cores_do_later_work_after_urgent_work():
    backlog, done = Backlog(), []
    for name in ("later", "now", "last"):
        backlog.add(partial(done.append, name), urgent=name == "now")
    while backlog.do_next():
        pass
    assert done == ["now", "later", "last"]


def test_the_caller_does_later_work_only_while_it_waits(monkeypatch):
    monkeypatch.setattr(Processes, "_hire", lambda self: setattr(self._thread, "helper", None))
    processes, is_busy, may_end = Processes(2), threading.Event(), threading.Event()
    done, later = [], []

    def keep_busy():
        is_busy.set()
        return may_end.wait(60)

    def plan():
        assert is_busy.wait(60)
        later.append(processes.map_later(lambda task: task(), [partial(int, "7"), may_end.set]))
        done.extend(processes.map(abs, [-1, -2]))
        return may_end.is_set()

    with processes.at_work():
        assert processes.map(lambda task: task(), [plan, keep_busy]) == [False, True]
        assert (done, later[0]()) == ([1, 2], [7, None])


def test_an_error_in_later_work_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(Processes, "_hire", lambda self: setattr(self._thread, "helper", None))
    processes = Processes(2)
    with processes.at_work():
        results = processes.map_later(int, ["1", "one"])
        with pytest.raises(ValueError, match="one"):
            results()


@pytest.mark.parametrize("shares_memory", [True, False])
def test_a_helper_keeps_the_arguments_of_its_last_call(monkeypatch, shares_memory):
    if not shares_memory:
        monkeypatch.delattr(os, "memfd_create", raising=False)
    first, second = np.ones((2, 3), bool), np.eye(3, dtype=bool)
    with closing(Helper(Store(MemoryFile.new()))) as helper:
        assert messages.receive(helper.answers) == "ready"
        for support in (first, first, second):
            np.testing.assert_array_equal(helper.call(pairs_met, (support,)), pairs_met(support))
        # A change in place shows that the array is not sent again.
        second[:] = False
        assert helper.call(pairs_met, (second,)).any()


@pytest.mark.skipif(not hasattr(os, "memfd_create"), reason="needs files that live in memory")
def test_a_helper_reads_the_first_stored_value_in_place():
    store, second = Store(MemoryFile.new()), np.ones(3, bool)
    with closing(Helper(store)) as helper:
        assert messages.receive(helper.answers) == "ready"
        stored = store.put(np.zeros(3, bool))
        assert store.put(second) is second
        assert not helper.call(pairs_met, (stored,)).any()
        stored[:] = True
        assert helper.call(pairs_met, (stored,)).all()


def test_without_shared_memory_a_search_by_parts_is_the_same(monkeypatch, answers):
    cut_into_parts(monkeypatch)
    monkeypatch.delattr(os, "memfd_create", raising=False)
    networks = small_collection("directed", "bernoulli", missing=False, sizes=MANY_SIZES)
    alone, helped = (colsbm.fit(networks, "pi", n_jobs=n_jobs) for n_jobs in (1, 2))
    assert helped.bicl == alone.bicl
    assert_helpers_worked_to_the_end(answers)


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs a list of open files")
def test_a_search_by_parts_leaves_no_file_open(monkeypatch, answers):
    cut_into_parts(monkeypatch)
    networks = small_collection("directed", "bernoulli", missing=False, sizes=MANY_SIZES)
    gc.collect()
    before = len(os.listdir("/proc/self/fd"))
    colsbm.fit(networks, "pi", n_jobs=2)
    assert_helpers_worked_to_the_end(answers)
    answers.clear()
    assert len(os.listdir("/proc/self/fd")) == before


def test_a_helper_ends_when_its_parent_has_gone():
    helper = Helper(Store(MemoryFile.new()))
    assert messages.receive(helper.answers) == "ready"
    helper.close()
    assert helper.process.returncode == 0


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "analysis.py"
    script.write_text(
        "import colsbm\n"
        "print('started')\n"
        "networks, _ = colsbm.simulate([40] * 20, [[0.5, 0.1], [0.1, 0.4]], [0.5, 0.5])\n"
        "colsbm.fit(networks, 'sep', n_jobs=2)\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("started\n", "")


def test_a_warning_about_a_helpers_fit_points_at_the_callers_line(chains, answers):
    with pytest.warns(colsbm.BlockLimitWarning) as caught:
        colsbm.fit(chains.networks, "sep", n_blocks=(1, 2), n_jobs=2)
    assert answers
    assert [each.filename for each in caught] == [__file__] * 3


def test_plain_values_survive_a_message():
    value = {(1, 2): [None, "a\nb", -np.inf, 0.1, 2**63, True], "array": ("list", [])}
    assert sent(value) == value


@pytest.mark.parametrize("axes", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_an_array_keeps_its_order_in_memory(axes):
    array = np.arange(24, dtype=np.float32).reshape(2, 3, 4).transpose(axes)
    copy = sent(array)
    np.testing.assert_array_equal(copy, array, strict=True)
    assert copy.strides == array.strides


@pytest.mark.parametrize(("size", "n_streamed"), [(1, 3), (1000, 1), (4096, 0)])
def test_arrays_go_through_shared_memory_while_they_fit(size, n_streamed):
    arrays = [np.arange(3, dtype=np.int8), np.arange(200.0), np.arange(40.0).reshape(4, 10)[:, ::2]]
    memory, stream = mmap.mmap(-1, size), io.BytesIO()
    messages.send(arrays, stream, memory)
    stream.seek(0)
    copies = messages.receive(stream, memory)
    memory[:] = bytes(size)
    for copy, array in zip(copies, arrays, strict=True):
        np.testing.assert_array_equal(copy, array, strict=True)
    assert sum(array.tobytes() in stream.getvalue() for array in arrays) == n_streamed


@pytest.mark.parametrize(("kind", "distribution", "missing"), DATA_CASES)
def test_a_problem_survives_a_message(kind, distribution, missing):
    networks = small_collection(kind, distribution, missing)
    problem = Settings.checked(networks, distribution, None, 3, 1, 1, None).problem(
        networks.networks, "delta"
    )
    copy = sent(problem)
    assert (copy.variant, copy.emission.name, copy.seed) == (problem.variant, distribution, 3)
    for before, after in zip(problem.networks, copy.networks, strict=True):
        assert (after.name, after.kind) == (before.name, before.kind)
        np.testing.assert_array_equal(after.to_dense(), before.to_dense())


def test_a_message_names_only_this_package():
    assert sent(simulate) is simulate
    with pytest.raises(TypeError, match="not defined in colsbm"):
        sent(os.path.join)
    with pytest.raises(TypeError, match="not defined in colsbm"):
        messages.receive(io.BytesIO(b'["definition", "colsbm.parallel.processes:suppress"]\n'))


@pytest.mark.parametrize("length", [0, 5, -1])
def test_a_message_that_is_cut_short_is_not_a_value(length):
    with pytest.raises(EOFError):
        messages.receive(io.BytesIO(written(np.ones(4))[:length]))
