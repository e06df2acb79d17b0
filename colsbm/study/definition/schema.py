"""Check a config against its schema, and fill in the schema's defaults."""

import copy
from functools import cache
from typing import Any

import jsonschema
import yaml

from colsbm.errors import ColsbmError, unknown
from colsbm.study.shipped import WORKFLOW

Config = dict[str, Any]


@cache
def schema() -> Config:
    return dict(yaml.safe_load((WORKFLOW / "schemas" / "config.schema.yaml").read_bytes()))


def validate(config: Any) -> None:
    errors = jsonschema.Draft202012Validator(schema()).iter_errors(config)
    # A misspelt key explains most other faults.
    error = min(errors, key=lambda each: each.validator != "additionalProperties", default=None)
    if error is None:
        return
    place = ".".join(map(str, error.absolute_path)) or "the top level"
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        problem = str(
            unknown("key", next(key for key in error.instance if key not in known), known)
        )
    elif error.validator == "enum":
        problem = str(unknown("value", error.instance, error.validator_value))
    elif error.validator == "pattern":
        problem = f"{error.instance!r} must be {error.schema['description']}."
    else:
        problem = f"{error.message}. Correct it; config/README.md describes every key."
    raise ColsbmError(f"in {place}: {problem}")


def with_defaults(value: Any, node: Config | None = None) -> Any:
    """`true` for a section switches it on with its defaults."""
    node = _resolved(node or schema())
    if value is True and "properties" in node:
        value = {}
    if not isinstance(value, dict):
        return copy.deepcopy(value)
    known = {key: _resolved(child) for key, child in node.get("properties", {}).items()}
    defaults = {key: child["default"] for key, child in known.items() if "default" in child}
    other = node.get("additionalProperties") or {"type": "object"}
    return {
        key: with_defaults(each, known.get(key, other)) for key, each in (defaults | value).items()
    }


def _resolved(node: Config) -> Config:
    if "$ref" not in node:
        return node
    base = schema()["$defs"][node["$ref"].rpartition("/")[2]]
    own = node.get("properties", {})
    merged = {key: child | own.get(key, {}) for key, child in base.get("properties", {}).items()}
    return base | ({"properties": merged} if merged else {})
