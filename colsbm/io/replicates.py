"""Replicates whose result depends on their identity alone, and is kept once finished."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from colsbm.code_digest import EXPERIMENT_CODE, code_digest
from colsbm.io.atomic import write_text

Row = dict[str, Any]


def random_stream(seed: int, *identity: object) -> np.random.Generator:
    """The same for the same identity, in whatever batch and on whatever worker."""
    key = int(_digest(identity), 16)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key,)))


def remembered(folder: Path, description: object, run: Callable[[], list[Row]]) -> list[Row]:
    """The rows of `run`, which `description` and the library's code must determine."""
    path = folder / f"{_digest([description, code_digest(*EXPERIMENT_CODE)])}.json"
    try:
        return list(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        rows = run()
        write_text(path, json.dumps(rows))
        return rows


def _digest(description: object) -> str:
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()[:32]
