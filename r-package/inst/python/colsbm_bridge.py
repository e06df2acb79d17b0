"""The Python end of the R package: it calls colsbm, and hands back only what R converts safely.

reticulate's own conversion of data frames turns a missing text into "NA" and back into a list.
"""

import atexit
import inspect
import multiprocessing
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import colsbm
from colsbm import storage
from colsbm.errors import OUT_OF_MEMORY, unknown
from colsbm.plots.style import save_figure

Reply = dict[str, Any]


def call(name: str, arguments: list[Any], options: dict[str, Any]) -> Reply:
    """Run a function of this module or of colsbm. Errors and warnings come back as text."""
    function = globals().get(name) or getattr(colsbm, name)
    reply: Reply = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            reply["value"] = _plain(_applied(function, *arguments, **options))
        except colsbm.ColsbmError as error:
            reply["error"] = str(error)
        except MemoryError:
            reply["error"] = OUT_OF_MEMORY
    said = {str(each.message): each.category.__name__ for each in caught}
    return reply | {"warnings": [{"message": text, "kind": kind} for text, kind in said.items()]}


def leave() -> None:
    """R ends without ending Python, which would leave the processes of `n_jobs` waiting."""
    if multiprocessing.active_children():
        from joblib.externals.loky import get_reusable_executor

        get_reusable_executor(reuse=True).shutdown(kill_workers=True)
    atexit._run_exitfuncs()


def parts(subject: Any) -> list[str]:
    return [name for name in dir(subject) if not name.startswith("_")]


def part(subject: Any, name: str) -> Any:
    if name not in parts(subject):
        raise unknown(f"part of a {type(subject).__name__}:", name, parts(subject))
    try:
        return getattr(subject, name)
    except AttributeError as error:
        raise colsbm.ColsbmError(str(error)) from None


def method(subject: Any, name: str, /, *arguments: Any, **options: Any) -> Any:
    return _applied(part(subject, name), *arguments, **options)


def text(subject: Any) -> str:
    return repr(subject)


def headline(subject: Any) -> str:
    return getattr(subject, "verdict", None) or repr(subject).splitlines()[0]


def documentation(subject: Any, name: str | None = None) -> str:
    owner = colsbm if subject is None else type(subject)
    if subject is None and name not in colsbm.__all__:
        raise unknown("function", name, colsbm.__all__)
    if subject is not None and name is not None and name not in parts(subject):
        raise unknown(f"part of a {owner.__name__}:", name, parts(subject))
    # A stored field is explained in the text of its class.
    found = getattr(owner, name or "", None)
    return inspect.getdoc(owner if found is None else found) or ""


def subset(networks: colsbm.Collection, names: list[str]) -> colsbm.Collection:
    return networks[names]


def matrix(networks: colsbm.Collection, name: str) -> pd.DataFrame:
    network = networks[name]
    return pd.DataFrame(network.to_dense(), network.row_labels, network.column_labels)


def draw(result: Any, path: str, kind: str | None, dpi: float, **options: Any) -> None:
    if not hasattr(result, "plot"):
        raise colsbm.ColsbmError(f"A {type(result).__name__} has no figure. Plot a fit of it.")
    save_figure(_applied(result.plot, kind, **options), path, round(dpi))


def save(result: Any, path: str) -> None:
    if not _is_storable(result):
        raise colsbm.ColsbmError(f"A {type(result).__name__} cannot be saved. Save its tables.")
    storage.save(result, path)


def frame(columns: list[dict[str, Any]], index: list[str] | None) -> pd.DataFrame:
    """A data frame from R, whose columns each come with the places of their NAs."""
    series = [
        pd.Series(np.asarray(each["values"]), name=each["name"]).mask(np.asarray(each["missing"]))
        for each in columns
    ]
    table = pd.concat(series, axis=1) if series else pd.DataFrame()
    return table if index is None else table.set_axis(index)


def _applied(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
    try:
        inspect.signature(function).bind(*arguments, **options)
    except TypeError as error:
        known = ", ".join(inspect.signature(function).parameters)
        raise colsbm.ColsbmError(f"{function.__name__}: {error}. It takes {known}.") from None
    return function(*arguments, **options)


def _is_storable(value: Any) -> bool:
    return isinstance(value, colsbm.Collection) or hasattr(value, "save")


def _plain(value: Any) -> Reply:
    """The value as a tagged record, which `from_python` in R reads."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return {"form": "value", "value": value}
    if isinstance(value, pd.Series):
        return _plain(value.to_dict())
    if isinstance(value, pd.DataFrame):
        return _table(value)
    if isinstance(value, np.ndarray) or sparse.issparse(value):
        array = value.toarray() if sparse.issparse(value) else value
        return _plain(array.tolist()) if array.ndim == 1 else {"form": "value", "value": array}
    if inspect.ismethod(value):
        return {"form": "method"}
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return _plain(list(value.values())) | {"names": [_label(key) for key in value]}
    if isinstance(value, list | tuple):
        is_vector = all(isinstance(each, str) for each in value) or all(
            isinstance(each, int | float | np.number | np.bool_) for each in value
        )
        return {"form": "vector" if is_vector else "list", "items": list(map(_plain, value))}
    kind = type(value).__name__
    return {"form": "object", "value": value, "kind": kind, "storable": _is_storable(value)}


def _table(table: pd.DataFrame) -> Reply:
    """An index that has a name becomes a column, and one of bare labels the row names."""
    is_matrix = all(dtype.kind == "f" for dtype in table.dtypes) and table.index.name == "node"
    if any(table.index.names) and not is_matrix:
        table = table.reset_index(allow_duplicates=True)
    has_labels = table.index.dtype.kind not in "iu"
    return {
        "form": "table",
        "names": [_label(name) for name in table.columns],
        "labels": [_label(each) for each in table.index] if has_labels else None,
        "n_rows": len(table),
        "columns": [_column(column) for _, column in table.items()],
    }


def _column(column: pd.Series) -> Reply:
    column, missing = column.infer_objects(), column.isna().to_numpy()
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in ("boolean", "integer", "floating", "mixed-integer-float"):
        values: Any = column.to_numpy(float, na_value=np.nan)
    else:
        values = [_label(each) for each in column]
    mode = {"boolean": "logical", "integer": "integer"}.get(kind, "double")
    is_text = isinstance(values, list)
    return {"values": values, "mode": "character" if is_text else mode, "missing": missing}


def _label(key: Any) -> str:
    return " x ".join(map(str, key)) if isinstance(key, tuple) else str(key)
