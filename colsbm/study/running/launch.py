"""Run a study's workflow, show how its jobs get on, and end with what went wrong."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from colsbm.errors import ColsbmError
from colsbm.io.atomic import remove_partial_files, write_bytes, write_text
from colsbm.study.definition.config import load_study, read_config
from colsbm.study.running.lock import hold_lock
from colsbm.study.running.watching import Watcher
from colsbm.study.shipped import WORKFLOW

CORE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile", "--executor")
DRY_FLAGS = ("-n", "--dry-run", "--dryrun")
# With these the user wants to hear from Snakemake itself.
LOUD_FLAGS = ("-p", "--printshellcmds", "--verbose", "--profile", "--executor")
POLL_SECONDS = 0.5


def run_study(config: Path, flags: Sequence[str]) -> int:
    """Snakemake's exit status. Bad input raises our error instead."""
    settings = read_config(config)
    name = load_study(settings, [config])["study"]
    results, folder = config.parent / "results" / name, config.absolute().parent
    is_dry = any(flag in DRY_FLAGS for flag in flags)
    # Snakemake reads only UTF-8, so it gets a copy. In the same folder, paths mean the same.
    copy = folder / f".{config.stem}{'.dry-run' * is_dry}.json"
    if not is_dry:
        hold_lock(folder / f".{config.stem}.lock")
        remove_partial_files(folder.iterdir())
    write_text(copy, json.dumps(settings | {"study": name}))

    arguments = ["--configfile", str(copy), "--snakefile", str(WORKFLOW / "Snakefile")]
    arguments += ["--directory", str(folder), *_completed(flags)]
    watcher = Watcher(results / "logs")
    is_loud = is_dry or any(flag.startswith(LOUD_FLAGS) for flag in flags)
    status, said = _run_snakemake(arguments, watcher, is_loud=is_loud)

    if said and watcher.has_seen_jobs:
        with suppress(ColsbmError):
            write_bytes(results / "logs" / "snakemake.txt", said)
    if not watcher.has_seen_jobs or (status and not watcher.errors):
        print(said.decode(errors="replace"), end="", file=sys.stderr)
    report = results / "report.html"
    if status and report.exists():
        print(f"{report} is from an earlier run.", file=sys.stderr)
    if status and watcher.errors:
        raise ColsbmError("\n".join(watcher.errors))
    is_current = watcher.has_made_report or not (watcher.has_seen_jobs or is_dry)
    if not status and is_current and report.exists():
        print(f"Report: {report}")
    return status


def _run_snakemake(arguments: list[str], watcher: Watcher, *, is_loud: bool) -> tuple[int, bytes]:
    """The exit status and, unless it went to the terminal, what Snakemake said."""
    # Jobs must find this installation even if its environment was never activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    with (
        tempfile.TemporaryFile() as said,
        subprocess.Popen(
            [sys.executable, "-m", "colsbm.study.running.tethered", *arguments],
            env=os.environ | {"PATH": path},
            stdin=subprocess.PIPE,
            stderr=None if is_loud else said,
        ) as process,
    ):
        while process.returncode is None:
            # Ctrl-C reaches Snakemake too, which needs time to cancel its jobs.
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(POLL_SECONDS)
            watcher.look(is_quiet=is_loud)
        said.seek(0)
        return process.returncode, said.read()


def _completed(given: Sequence[str]) -> list[str]:
    """Find a shipped profile by its name, and use all cores unless told otherwise."""
    flags = [
        part
        for flag in given
        for part in (flag.split("=", 1) if flag.startswith("--profile=") else [flag])
    ]
    for index, flag in enumerate(flags[:-1]):
        shipped = WORKFLOW / "profiles" / flags[index + 1]
        if flag == "--profile" and not Path(flags[index + 1]).exists() and shipped.is_dir():
            flags[index + 1] = str(shipped)
    return (
        flags if any(flag.startswith(CORE_FLAGS) for flag in flags) else [*flags, "--cores", "all"]
    )
