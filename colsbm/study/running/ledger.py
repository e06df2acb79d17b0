"""Which files the workflow made and from what, so that no result outlives its data or config."""

import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_text

LEDGER, FINGERPRINTS = ".made", ".sources"
REPORT_LINK = re.compile(r'href="((?:tables|figures)/[^"]+)"')


def fingerprint(paths: Iterable[str]) -> str:
    """A digest of the files' names and contents. Their dates do not count."""
    digest = hashlib.sha256()
    for path in map(Path, paths):
        try:
            with path.open("rb") as file:
                digest.update(json.dumps(path.parts[-2:]).encode())
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise ColsbmError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    return digest.hexdigest()[:32]


def forget_other_fingerprints(current: Path) -> None:
    """So that a return to earlier data counts as a change too."""
    for path in current.parent.iterdir():
        if path != current:
            path.unlink()


def record(results: Path, outputs: Iterable[str]) -> None:
    """Note files before they are written. Each job has its own entry, so jobs need no lock."""
    names = json.dumps([Path(path).relative_to(results).as_posix() for path in outputs])
    write_text(results / LEDGER / f"{hashlib.sha256(names.encode()).hexdigest()[:32]}.json", names)


def adopt_unrecorded(results: Path) -> None:
    """Results without a ledger have a report, which links to each table and figure."""
    report = results / "report.html"
    if report.exists() and not (results / LEDGER).exists():
        linked = map(unquote, REPORT_LINK.findall(report.read_text("utf-8", "replace")))
        record(results, [str(results / name) for name in linked])


def remove_outdated(results: Path, wanted: Iterable[str]) -> None:
    """Delete the recorded files that the config no longer yields, and nothing else."""
    wanted, entries = set(wanted), list((results / LEDGER).glob("*.json"))
    made = {name for entry in entries for name in json.loads(entry.read_bytes())}
    for path in (results / name for name in made - wanted if ".." not in Path(name).parts):
        with suppress(OSError):
            path.unlink(missing_ok=True)
            path.parent.rmdir()
    for entry in entries:
        entry.unlink()
    record(results, [str(results / name) for name in sorted(made & wanted)])
