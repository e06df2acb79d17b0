"""Follow jobs through their logs, which works wherever they run."""

import sys
import time
from contextlib import suppress
from pathlib import Path

from colsbm.study.running.job import TOLD

SECONDS_BETWEEN_STEPS = 5
ERROR = "Error: "


class Watcher:
    """Prints what jobs tell the user, each job's end, and now and then a running job's step."""

    def __init__(self, logs: Path) -> None:
        self._logs, self._started = logs, time.monotonic()
        self._dates = self._dates_now()
        self._lines_read: dict[Path, int] = {}
        self._running: dict[Path, str] = {}
        self._last_shown = self._started
        self._failures: dict[Path, list[str]] = {}

    @property
    def has_seen_jobs(self) -> bool:
        return bool(self._lines_read)

    @property
    def has_made_report(self) -> bool:
        return self._logs / "report.log" in self._lines_read

    @property
    def errors(self) -> list[str]:
        """Several jobs may fail for one cause."""
        return list(dict.fromkeys("\n".join(lines) for lines in self._failures.values()))

    def look(self, *, is_quiet: bool) -> None:
        """If `is_quiet`, jobs speak for themselves, and only their steps are shown."""
        before, self._dates = self._dates, self._dates_now()
        for path in sorted(self._dates, key=self._dates.__getitem__):
            if self._dates[path] != before.get(path):
                for message in self._new_messages(path):
                    self._take(path, message, is_quiet)
        if time.monotonic() > self._last_shown + SECONDS_BETWEEN_STEPS:
            for path, step in self._running.items():
                self._show(path, step)

    def _take(self, path: Path, message: str, is_quiet: bool) -> None:
        told = message.removeprefix(TOLD)
        if told.startswith(ERROR) or path in self._failures:
            self._failures.setdefault(path, []).append(told.removeprefix(ERROR))
            self._running.pop(path, None)
        elif message == "Done.":
            self._running.pop(path, None)
            self._show(path, "done")
        elif told == message:
            self._running[path] = message
        elif not is_quiet:
            print(told, file=sys.stderr)

    def _new_messages(self, path: Path) -> list[str]:
        lines = []
        with suppress(OSError):
            *lines, _unfinished = path.read_text("utf-8", "replace").split("\n")
        first = self._lines_read.get(path, 0)
        if len(lines) < first:
            # The job is being tried again.
            first = 0
        if not first:
            self._running[path] = "running"
            self._failures.pop(path, None)
        self._lines_read[path] = len(lines)
        return [line.partition(" ")[2] for line in lines[first:]]

    def _show(self, path: Path, step: str) -> None:
        self._last_shown = time.monotonic()
        minutes, seconds = divmod(round(self._last_shown - self._started), 60)
        name = path.relative_to(self._logs).with_suffix("").as_posix()
        print(f"[{minutes}:{seconds:02}] {name}: {step}", file=sys.stderr)

    def _dates_now(self) -> dict[Path, tuple[int, int]]:
        dates = {}
        for path in self._logs.rglob("*.log"):
            with suppress(OSError):
                facts = path.stat()
                dates[path] = facts.st_mtime_ns, facts.st_size
        return dates
