"""From a config file to a complete, checked description of a study."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from colsbm.errors import ColsbmError, located, unknown
from colsbm.io.limits import file_content
from colsbm.model.variants import SEPARATE, model_names, variant_named
from colsbm.networks.covariates import term_kind
from colsbm.readers.decoding import decode
from colsbm.readers.folders import Entry, list_entries
from colsbm.readers.options import ReadOptions, with_paths
from colsbm.specification import block_spans
from colsbm.study.definition.catalogue import read_catalogue
from colsbm.study.definition.rarefying import rarefy_target
from colsbm.study.definition.schema import Config, validate, with_defaults
from colsbm.study.shipped import EXAMPLE_CONFIG

SOURCES = ("files", "download", "mangal")
RESERVED_NAMES = ("simulations", "paper", "download")
MAX_VALUES = 100_000


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, where YAML would keep only the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(str(key.value))
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


def read_config(path: Path) -> Config:
    with located(path):
        text, guessed = decode(file_content(path), None)
        if guessed:
            warnings.warn(
                f"{path} is not UTF-8, so its accents are a guess. Save it as UTF-8.", stacklevel=2
            )
        try:
            config = yaml.load(text, _Loader)
        except (yaml.YAMLError, RecursionError) as error:
            mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
            line = f"line {mark.line + 1}: " if mark else ""
            raise ColsbmError(f"{line}it is not valid YAML ({problem}). Correct it.") from None
        if not isinstance(config, dict):
            raise ColsbmError("it holds no keys. `colsbm init` writes a config to start from.")
        _refuse_expansion(config)
    return config


def load_study(given: Mapping[str, Any], files: Sequence[str | Path]) -> Config:
    """`given` is what Snakemake has merged from `files` and --config.

    With no file, a config that has collections stands alone, and its paths start from the working
    directory. Any other adjusts the example.
    """
    for file in files:
        read_config(Path(file))
    is_inline = not files and "collections" in given
    path = Path(files[0] if files else "study" if is_inline else EXAMPLE_CONFIG).absolute()
    config = dict(given) if files or is_inline else read_config(path) | dict(given)
    with located("the config" if is_inline else path):
        validate(config)
        study: Config = with_defaults(config)
        study.setdefault("study", re.sub(r"[^\w-]", "_", path.stem).strip("-") or "study")
        study.setdefault("title", study["study"])
        for name, collection in study["collections"].items():
            with located(f"in collections.{name}"):
                _complete_collection(name, collection, path.parent, study["seed"])
            collection.setdefault("checks", study.get("checks", False))
            collection["is_reproduced"] = name in study.get("reproduction", {}).values()
        _complete_simulations(study, config)
        for role, name in study.get("reproduction", {}).items():
            if name not in study["collections"]:
                raise unknown(f"collection in reproduction.{role}:", name, study["collections"])
        if not study["collections"] and not study["simulations"]:
            raise ColsbmError("there is nothing to do. Add a collection under the key collections.")
    return study


def sources_of_module(given: Mapping[str, Any], files: Sequence[str | Path]) -> list[str | Path]:
    """Of the importing workflow's config files, those that hold the module's own config."""

    def holds(part: Any) -> bool:
        keys = ("collections", "simulations")
        return isinstance(part, dict) and (
            any(key in part and part[key] == given.get(key) for key in keys)
            or any(map(holds, part.values()))
        )

    return [file for file in files if holds(read_config(Path(file)))]


def own_files(collection: Config) -> list[str]:
    """The user's files that a collection is read from."""
    return [str(file) for entry in _entries(collection) for file in entry.files] + _tables(
        collection
    )


def _entries(collection: Config) -> list[Entry]:
    return list_entries(collection.get("files", ()), _tables(collection))


def _tables(collection: Config) -> list[str]:
    catalogue = [collection["catalogue"]] if "catalogue" in collection else []
    matrices = [
        path
        for each in collection["covariates"].values()
        for path in each.get("files", {}).values()
    ]
    return ReadOptions.checked(collection["read"]).tables + catalogue + matrices


def _complete_collection(name: str, collection: Config, folder: Path, seed: int) -> None:
    def resolved(path: str) -> str:
        return os.path.abspath(folder / os.path.expanduser(path))

    if name in RESERVED_NAMES:
        raise ColsbmError("the results use that name for something else. Choose another.")
    if sum(source in collection for source in SOURCES) != 1:
        raise ColsbmError(f"give exactly one of the keys {', '.join(SOURCES)}.")
    collection.setdefault("title", name)
    collection["name"] = name
    if collection["rarefy"] is not False:
        collection["rarefy"] = {"seed": seed} | rarefy_target(collection["rarefy"])
    ReadOptions.checked(collection["read"])
    given = {key: value for key, value in collection["read"].items() if value is not None}
    collection["read"] = with_paths(given, resolved)
    for title, source in collection["covariates"].items():
        with located(f"covariate {title!r}"):
            if isinstance(source.get("files"), dict):
                source["files"] = {
                    key: resolved(str(each)) for key, each in source["files"].items()
                }
            else:
                term_kind(source)
    catalogue = []
    if "catalogue" in collection:
        collection["catalogue"] = resolved(collection["catalogue"])
        catalogue = read_catalogue(Path(collection["catalogue"]))
    if "files" in collection:
        paths = (
            [collection["files"]] if isinstance(collection["files"], str) else collection["files"]
        )
        collection["files"] = list(map(resolved, paths))
        entries = _entries(collection)
        if "directed" not in collection["read"] and any(each.is_bipartite for each in entries):
            collection["read"]["bipartite"] = True
    if "mangal" in collection:
        query = collection["mangal"]
        ids = [row.get("network_id", "") for row in catalogue]
        query.setdefault("ids", [int(each) for each in ids if each.isdecimal()])
        if not (query["ids"] or query.get("datasets") or query.get("interaction_type")):
            raise ColsbmError("mangal needs ids, datasets or interaction_type.")
    parts = [collection["read"], *collection["read"].get("per_file", {}).values()]
    _complete_models(collection, any(part and part.get("bipartite") for part in parts))


def _complete_models(collection: Config, bipartite: bool) -> None:
    kind: Any = "bipartite" if bipartite else "directed"
    models = collection.setdefault("models", model_names(kind))
    block_spans(collection["n_blocks"], bipartite)
    if collection["prediction"]:
        models = models + collection["prediction"].setdefault("models", list(models))
    for model in set(models) - {SEPARATE}:
        variant_named(model, kind)
    if collection["partition"]:
        variant_named(collection["partition"]["model"], kind)


def _complete_simulations(study: Config, config: Config) -> None:
    """A scenario's own count of replicates wins over the common one, and that over the paper's."""
    simulations = study["simulations"]
    if not simulations:
        return
    given = config["simulations"].get("scenarios", {}) if "replicates" in simulations else {}
    scenarios = {name: each for name, each in simulations["scenarios"].items() if each}
    for name, scenario in scenarios.items():
        has_own = isinstance(given.get(name), dict) and "replicates" in given[name]
        if not has_own:
            scenario["replicates"] = simulations.get("replicates", scenario["replicates"])
    study["simulations"] = bool(scenarios) and simulations | {"scenarios": scenarios}


def _refuse_expansion(config: Config) -> None:
    """YAML aliases can nest without end."""
    waiting: list[Any] = [config]
    for _ in range(MAX_VALUES):
        if not waiting:
            return
        item = waiting.pop()
        if isinstance(item, dict | list):
            waiting += item.values() if isinstance(item, dict) else item
    raise ColsbmError(f"it expands to more than {MAX_VALUES:,} values. Remove its aliases.")
