"""The saved results of one collection, as the topics read them for the report."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from colsbm.io.tables import read_table
from colsbm.results.answers import Answer, combined
from colsbm.results.check import Check
from colsbm.results.comparison import Comparison
from colsbm.storage import load
from colsbm.study.definition.schema import Config


class Findings:
    """Only the `planned` files count: the folder may still hold those of an earlier config."""

    def __init__(self, config: Config, results: Path, planned: Iterable[str]) -> None:
        self.config, self._results, self._planned = config, results, set(planned)
        self._loaded: dict[str, Any] = {}

    def file(self, path: str) -> Any:
        """The result or table in a file, or None if the study does not make it."""
        if path in self._planned and path not in self._loaded:
            self._loaded[path] = load_input(self._results / path)
        return self._loaded.get(path)

    def result(self, stem: str) -> Any:
        return self.file(f"fits/{self.config['name']}/{stem}.colsbm")

    def table(self, name: str) -> Any:
        return self.file(f"tables/{self.config['name']}/{name}.csv")

    @property
    def comparison(self) -> Comparison:
        return self.result("comparison")

    @property
    def check(self) -> Check | None:
        return self.result("check")

    def answers_to(self, *questions: str) -> list[Answer]:
        """The library's answers to those of these questions that apply."""
        return [each for each in self._answers if each.question in questions]

    @cached_property
    def _answers(self) -> list[Answer]:
        groups = self.result("check_partition") or self.result("partition")
        return combined((self.check or self.comparison).answers, groups and groups.answers)


def load_input(path: Path) -> Any:
    return read_table(path) if path.suffix == ".csv" else load(path)
