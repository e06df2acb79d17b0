"""Write the config of a new study."""

import json
import os
import re
import sys
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import jinja2

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_bytes, write_text
from colsbm.model.laws import law_named, suggest_law
from colsbm.model.variants import SPECIES_MODELS, model_names
from colsbm.networks import Collection, Network
from colsbm.networks.species import share_many_species
from colsbm.readers.assembly import collection_of
from colsbm.readers.inspection import overview
from colsbm.readers.options import WHOLE_CALL, ReadOptions, with_paths
from colsbm.readers.suggestions import as_flags, suggested_options
from colsbm.readers.survey import Survey, described, survey
from colsbm.study.shipped import EXAMPLE_CONFIG

VISITS = "simulated_visits.csv"


def write_example(config: Path) -> None:
    sources = sorted((EXAMPLE_CONFIG.parent / "example").glob("*.csv"))
    copies = {config.parent / "example" / source.name: source.read_bytes() for source in sources}
    copies[config.parent / VISITS] = EXAMPLE_CONFIG.with_name(VISITS).read_bytes()
    for target, content in copies.items():
        if target.exists() and target.read_bytes() != content:
            raise ColsbmError(f"{target} exists already. Choose another folder.")
    for target, content in copies.items():
        write_bytes(target, content)
    write_bytes(config, EXAMPLE_CONFIG.read_bytes())


def write_study(
    config: Path, files: Sequence[Path], reading: dict[str, Any], distribution: str | None
) -> None:
    """The config runs as it is. What is unreadable or in doubt gets an entry in it."""
    folder = config.absolute().parent
    found, reading = _best_reading(files, reading)
    print(overview(found))
    if suggested := suggested_options(files, reading, found):
        print(f"These options may settle the doubts, and are comments in {config}:")
        print(f"  {as_flags(suggested)}")
    distribution, reading = _law(found.networks, distribution, reading)
    if found.problems:
        reading |= {"skip_unreadable": True}
        print(f"Warning: {described(found.problems)}", file=sys.stderr)
        print(f"The study skips these until you settle them in {config}.", file=sys.stderr)
    networks = _collection(found, reading)
    models = model_names("bipartite" if reading.get("bipartite") else "directed")
    if has_common_species := networks is not None and share_many_species(networks.networks):
        print("Added the models species and deltaspecies, since the networks share many species.")

    columns = [] if networks is None else list(networks.metadata)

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
        reading=with_paths(reading, relative),
        open_choices=_open_choices(found),
        distribution=distribution,
        suggested=suggested,
        models=", ".join([*models, *SPECIES_MODELS]),
        has_common_species=has_common_species,
        columns=columns,
        spelling={each.lower(): each for each in columns},
    )
    write_text(config, text + "\n")


def _collection(found: Survey, reading: dict[str, Any]) -> Collection | None:
    """This also raises the errors of a config that could not run, such as a mixture of kinds."""
    if not found.networks:
        return None
    with warnings.catch_warnings(action="ignore"):
        return collection_of(replace(found, problems=[]), ReadOptions.checked(reading))


def _best_reading(files: Sequence[Path], reading: dict[str, Any]) -> tuple[Survey, dict[str, Any]]:
    """Choose bipartite where the files say so, or where none can be read any other way."""
    found = survey(files, ReadOptions.checked(reading))
    bipartite = reading | {"bipartite": True}
    if not found.networks and any("option bipartite" in each.message for each in found.problems):
        if (other := survey(files, ReadOptions.checked(bipartite))).networks:
            print("Chose bipartite: true, since rows and columns name different nodes.")
            return other, bipartite
    elif found.networks and all(each.kind == "bipartite" for each in found.networks):
        return found, bipartite
    return found, reading


def _law(
    networks: Sequence[Network], asked: str | None, reading: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    if asked is None:
        law, reason = suggest_law(networks)
        print(f"Chose distribution: {law}, since {reason}.")
        return law, reading
    if asked == "bernoulli" and any((each.links.data != 1).any() for each in networks):
        print(
            "Chose binarise: true, since the Bernoulli law takes presences and there are weights."
        )
        return asked, reading | {"binarise": True}
    for network in networks:
        law_named(asked).check(network)
    return law_named(asked).name, reading


def _open_choices(found: Survey) -> dict[str, list[str]]:
    """For each file or network: comments that say what is open, each with the options it names."""
    messages = [(problem.key, problem.message) for problem in found.problems]
    messages += [
        (origin.key, doubt)
        for origin, each in zip(found.origins, found.networks, strict=True)
        for doubt in each.doubts
        if not origin.found.suggested
    ]
    choices: dict[str, list[str]] = defaultdict(list)
    for key, message in dict.fromkeys(messages):
        choices[key] += textwrap.wrap("".join(c if c.isprintable() else " " for c in message), 90)
        advice = message[message.find("option") :]
        for option in fields(ReadOptions):
            is_named = re.search(rf"(options?|or|and|set|with) {option.name}\b", advice)
            if is_named and option.name not in WHOLE_CALL:
                choices[key].append(
                    f"{option.name}: {_example(option.metadata, option.name, message)}"
                )
    return choices


def _example(about: Mapping[str, Any], name: str, message: str) -> str:
    if about["choices"]:
        first, *others = sorted(
            about["choices"], key=lambda each: (f"to {each}" not in message, each)
        )
        return f"{json.dumps(first)}  # or {', '.join(others)}"
    if about["form"] == "list":
        quoted = re.findall(r"'([^']+)'", message) if name.startswith(("drop", "keep")) else []
        return json.dumps(quoted, ensure_ascii=False)
    return "true" if about["form"] in ("flag", "switch") else '""'
