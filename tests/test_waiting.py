"""Waiting without sleep: only on shared cores, and never for long."""

import itertools
import os
from types import SimpleNamespace

import pytest

from colsbm.parallel import waiting

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_yield"), reason="needs a Unix scheduler")
SHARED, OWN = "cpu  9 0 9 9 9 0 9 250 0 0\ncpu0 1", "cpu  9 0 9 9 9 0 9 0 0 0\ncpu0 1"


@pytest.fixture
def totals(monkeypatch, tmp_path):
    """The file of CPU totals, beside a clock on which a wait may last ten readings."""
    ticks = itertools.count()
    monkeypatch.setattr(waiting, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    monkeypatch.setattr(waiting, "MAX_SECONDS", 10.5)
    monkeypatch.setattr(waiting, "CPU_TOTALS", tmp_path / "stat")
    waiting._shares_cores.cache_clear()
    yield tmp_path / "stat"
    waiting._shares_cores.cache_clear()


def looks_taken(needed):
    looks = itertools.count(1)
    waiting.stay_awake_until(lambda: next(looks) == needed)
    return next(looks) - 1


def test_a_wait_on_shared_cores_ends_with_its_cause_or_its_time(totals):
    totals.write_text(SHARED)
    assert waiting.stolen_seconds() == 250 / os.sysconf("SC_CLK_TCK")
    assert [looks_taken(needed) for needed in (1, 4, 1000)] == [1, 4, 10]


@pytest.mark.parametrize("text", [OWN, None, "", "cpu 1 2 3 4\ncpu0 1 2 3 4", "cpu " * 12])
def test_other_machines_go_straight_to_sleep(totals, text):
    if text is not None:
        totals.write_text(text)
    assert looks_taken(4) == 0


def test_a_pipe_is_readable_once_it_has_a_request_or_has_closed():
    reading, writing = os.pipe()
    with open(reading, "rb") as requests:
        with open(writing, "wb", buffering=0) as parent:
            assert not waiting.is_readable(requests)
            parent.write(b"call\n")
            assert waiting.is_readable(requests)
            requests.readline()
            assert not waiting.is_readable(requests)
        assert waiting.is_readable(requests)
