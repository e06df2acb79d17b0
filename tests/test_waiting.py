"""Waiting without sleep: only on a busy host, and never for long."""

import itertools
import os
from types import SimpleNamespace

import pytest

from colsbm.parallel import waiting

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_yield"), reason="needs a Unix scheduler")
BUSY, QUIET, OWN = (f"cpu  700 100 200 90000 9 0 9 {stolen} 0 0\ncpu0 1" for stolen in (11, 9, 0))


@pytest.fixture
def totals(monkeypatch, tmp_path):
    """The file of CPU totals, beside a clock on which a wait may last ten readings."""
    ticks = itertools.count()
    monkeypatch.setattr(waiting, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    monkeypatch.setattr(waiting, "MAX_SECONDS", 10.5)
    monkeypatch.setattr(waiting, "CPU_TOTALS", tmp_path / "stat")
    waiting._host_is_busy.cache_clear()
    yield tmp_path / "stat"
    waiting._host_is_busy.cache_clear()


def looks_taken(needed):
    looks = itertools.count(1)
    waiting.stay_awake_until(lambda: next(looks) == needed)
    return next(looks) - 1


def test_a_wait_on_a_busy_host_ends_with_its_cause_or_its_time(totals):
    totals.write_text(BUSY)
    assert waiting.cpu_ticks() == (1000, 11)
    assert [looks_taken(needed) for needed in (1, 4, 1000)] == [1, 4, 10]


@pytest.mark.parametrize("text", [QUIET, OWN, None, "", "cpu 1 2 3 4\ncpu0 1 2 3 4", "cpu " * 12])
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
