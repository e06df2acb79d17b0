"""Write the config of a new study."""

import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_bytes, write_text
from colsbm.model.emissions import emission_named
from colsbm.model.variants import model_names
from colsbm.networks.summary import describe
from colsbm.readers.reading import list_files, read
from colsbm.study.shipped import EXAMPLE_CONFIG


def write_example(config: Path) -> None:
    sources = sorted((EXAMPLE_CONFIG.parent / "example").glob("*.csv"))
    copies = {config.parent / "example" / source.name: source.read_bytes() for source in sources}
    for target, content in copies.items():
        if target.exists() and target.read_bytes() != content:
            raise ColsbmError(f"{target} exists already. Choose another folder.")
    for target, content in copies.items():
        write_bytes(target, content)
    write_bytes(config, EXAMPLE_CONFIG.read_bytes())


def write_study(
    config: Path, files: Sequence[Path], reading: dict[str, Any], distribution: str
) -> None:
    """A reading that is in doubt still gets its config, which is where it will be settled."""
    law, folder = emission_named(distribution), config.absolute().parent
    list_files(files)
    try:
        for network in read(files, **reading).networks:
            print(describe(network))
            law.check(network)
    except ColsbmError as error:
        print(f"Warning: {error}\nSettle this under `read:` in {config}.", file=sys.stderr)

    def relative(path: str | Path) -> str:
        return os.path.relpath(Path(path).resolve(), folder.resolve())

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), trim_blocks=True
    )
    # JSON is YAML, and quotes whatever needs it.
    templates.filters["yaml"] = lambda value: json.dumps(value, ensure_ascii=False)
    text = templates.get_template("config.yaml.jinja").render(
        study=re.sub(r"[^\w-]", "_", folder.resolve().name).strip("-")[:60] or "study",
        title=folder.resolve().name,
        files=list(map(relative, files)),
        reading=reading | ({"nodes": relative(reading["nodes"])} if "nodes" in reading else {}),
        distribution=distribution,
        models=", ".join(model_names("bipartite" if reading.get("bipartite") else "directed")),
    )
    write_text(config, text + "\n")
