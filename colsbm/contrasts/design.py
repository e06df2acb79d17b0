"""A study's design: what is compared, what is independent, and which labels may be exchanged."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from colsbm.errors import ColsbmError, some, unknown
from colsbm.lazy import pd
from colsbm.networks import Collection
from colsbm.networks.traits import as_text

Columns: TypeAlias = str | Sequence[str] | None
# As a column, this stands for the networks' own names.
NAME = "network"
POINT = ["unit", "block", "label"]
PLACE = re.compile(
    r"(?<![a-z])(site|plot|transect|farm|field|island|patch|station|locality|location|pair|block)",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Design:
    """`surveys` has a row for each network, with its `unit`, `block` and `label`.

    A *point* is the surveys of one unit that have one label. Labels are exchanged among the
    points of a block. If the label varies `inside` units, each unit is a block. `levels` is empty
    if the label is a number. `likely_unit` is a column that looks like a unit that was not given.
    """

    by: str
    unit: tuple[str, ...]
    within: tuple[str, ...]
    levels: tuple[str, ...]
    inside: bool
    surveys: pd.DataFrame
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    likely_unit: str | None = None

    @property
    def points(self) -> pd.DataFrame:
        """One row a point, with the number of its surveys."""
        return self.surveys.groupby(POINT).size().reset_index(name="surveys")

    @property
    def members(self) -> list[list[str]]:
        """The names of each point's networks."""
        return [list(rows.index) for _, rows in self.surveys.groupby(POINT)]

    def means(self, values: pd.DataFrame) -> pd.DataFrame:
        """Average a table that has a row for each network to a row for each point."""
        keys = [self.surveys[name] for name in POINT]
        return values.loc[self.surveys.index].groupby(keys).mean().reset_index(drop=True)

    @property
    def unit_words(self) -> str:
        """What the independent units are, in the plural."""
        return "networks" if self.unit in ((), (NAME,)) else f"units ({' and '.join(self.unit)})"

    def without(self, names: Iterable[str], note: str) -> Design:
        kept = self.surveys.drop(list(names))
        return replace(self, surveys=kept, notes=(*self.notes, note)).comparable()

    def comparable(self) -> Design:
        """Leave out the blocks that have one label, and require that something is left to test."""
        self._require_variation()
        is_mixed = self.surveys.groupby("block")["label"].transform("nunique") > 1
        if not is_mixed.any():
            raise self._confounded()
        notes = self.notes
        if not is_mixed.all():
            idle = some(map(repr, self.surveys["block"][~is_mixed].unique()))
            notes += (
                f"Left out {self._blocks} {idle}, where {self.by} has a single value and so "
                "nothing can be compared.",
            )
        design = replace(self, surveys=self.surveys[is_mixed], notes=notes)
        design._require_connected()
        return design

    @property
    def _blocks(self) -> str:
        return " and ".join(self.unit if self.inside else self.within)

    def _require_variation(self) -> None:
        present = self.surveys["label"].unique().tolist()
        if len(present) < 2:
            found = f"a single level, {present[0]!r}" if present else "no value"
            problem = f"The column {self.by!r} has {found}, so there is nothing to compare."
            remedy = "Choose a column that differs between networks."
        elif lost := [repr(level) for level in self.levels if level not in present]:
            problem = f"No network is left with {self.by} {some(lost)}."
            remedy = "Name the others in levels."
        else:
            return
        raise ColsbmError(" ".join([problem, *self.notes, remedy]))

    def _require_connected(self) -> None:
        """Every category must be comparable with every other, if only by way of a third."""
        if self.levels:
            dummies = pd.get_dummies(self.surveys["label"], dtype=float)
            centred = dummies - dummies.groupby(self.surveys["block"]).transform("mean")
            if np.linalg.matrix_rank(centred.to_numpy()) < len(self.levels) - 1:
                raise self._confounded()

    def _confounded(self) -> ColsbmError:
        return _confounded(self.by, self._blocks, self.notes)


def design_of(
    networks: Collection,
    by: str,
    unit: Columns = None,
    within: Columns = None,
    levels: Sequence[object] | None = None,
) -> Design:
    """Read the design from the networks' metadata, or say what is wrong with it."""
    metadata = networks.metadata
    if metadata.columns.empty:
        raise ColsbmError(
            f"The networks have no metadata, so no column {by!r}. Give a table with a row for "
            "each network, with the option metadata."
        )
    if not isinstance(by, str):
        raise ColsbmError(f"by is the name of one column of the metadata, got {by!r}.")
    known = metadata if NAME in metadata else metadata.assign(**{NAME: metadata.index})
    _columns("by", by, metadata)
    units, blocks = _columns("unit", unit, known), _columns("within", within, known)
    if by in units:
        raise ColsbmError(
            f"{by!r} is both by and unit, which leaves no replicates. As unit, name what was "
            "sampled independently, such as the site."
        )
    table, notes = _complete_rows(known, [by, *units, *blocks])
    labels, categories = _labels(table[by], levels)
    if labels.isna().any():
        others = some(map(repr, table[by][labels.isna()].map(as_text).unique()))
        notes += (f"Left out the networks with {by} {others}, which levels does not name.",)
        table = table[labels.notna()]
    surveys = pd.DataFrame(
        {
            "unit": _joined(table, units) if units else table.index,
            "block": _joined(table, blocks) if blocks else "",
            "label": labels[table.index],
        }
    )
    if blocks and surveys["label"].nunique() > 1:
        _require_crossed(surveys, by, units, blocks)
    inside = _varies_inside(surveys, by, units)
    if inside:
        surveys["block"] = surveys["unit"]
    design = Design(by, units, blocks, categories, inside, surveys, notes).comparable()
    _require_replicates(design)
    doubting = _doubting_units if units else _doubting
    return doubting(design, metadata.loc[design.surveys.index])


def _columns(option: str, given: Columns, metadata: pd.DataFrame) -> tuple[str, ...]:
    if given is None:
        return ()
    names = tuple(given) if isinstance(given, list | tuple) else (given,)
    for name in names:
        if not isinstance(name, str):
            raise ColsbmError(f"{option} names columns of the metadata, got {given!r}.")
        if name not in metadata:
            raise unknown(f"column of the metadata for {option}:", name, metadata.columns)
    return tuple(map(str, names))


def _complete_rows(table: pd.DataFrame, used: list[str]) -> tuple[pd.DataFrame, tuple[str, ...]]:
    notes = tuple(
        f"Left out {some(map(repr, table.index[table[name].isna()]))}, for lack of a value of "
        f"{name}."
        for name in dict.fromkeys(used)
        if table[name].isna().any()
    )
    return table.dropna(subset=used), notes


def _labels(
    column: pd.Series, levels: Sequence[object] | None
) -> tuple[pd.Series, tuple[str, ...]]:
    """Numbers stay numbers, unless there are only two of them or `levels` names them."""
    if levels is None and column.dtype == float and column.nunique() > 2:
        return column, ()
    labels = column.map(as_text)
    present = tuple(str(as_text(each)) for each in sorted(column.unique()))
    if levels is None:
        return labels, present
    given = levels if isinstance(levels, list | tuple) else ()
    wanted = tuple(_as_spelt(str(as_text(each)), present) for each in given)
    if len(wanted) < 2 or len(set(wanted)) < len(wanted):
        raise ColsbmError(f"levels lists two or more different categories, got {levels!r}.")
    for level in wanted:
        if level not in present:
            raise unknown(f"level of {column.name}:", level, present)
    return labels.where(labels.isin(wanted)), wanted


def _as_spelt(level: str, present: Sequence[str]) -> str:
    """Python's False is R's FALSE."""
    alike = [each for each in present if each.casefold() == level.casefold()]
    return alike[0] if len(alike) == 1 else level


def _joined(table: pd.DataFrame, columns: tuple[str, ...]) -> list[str]:
    rows = table[list(columns)].itertuples(index=False)
    return [" / ".join(str(as_text(cell)) for cell in row) for row in rows]


def _confounded(by: str, blocks: str, notes: Sequence[str] = ()) -> ColsbmError:
    problem = (
        f"{by} is confounded with {blocks}: its values are not found side by side within the same "
        f"{blocks}, so the two cannot be told apart."
    )
    remedy = (
        f"within is for pairs or blocks that hold several values of {by}. For a site that was "
        "surveyed several times, use unit."
    )
    return ColsbmError(" ".join([problem, *notes, remedy]))


def _require_crossed(
    surveys: pd.DataFrame, by: str, units: tuple[str, ...], blocks: tuple[str, ...]
) -> None:
    within, unit = " and ".join(blocks), " and ".join(units)
    if (surveys.groupby("block")["label"].nunique() == 1).all():
        raise _confounded(by, within)
    spread = surveys.groupby("unit")["block"].nunique()
    if (spread > 1).any():
        # Units that each keep a label of their own through all blocks are the same places again.
        labels = surveys.groupby("unit")["label"].nunique()
        may_be_reused = len(labels) <= surveys["label"].nunique() or bool(labels.max() > 1)
        renaming = f" If the units' names are reused in each block, give unit={[*blocks, *units]}."
        raise ColsbmError(
            f"{unit} {some(map(repr, spread.index[spread > 1]))} has several values of {within}, "
            "but a unit must lie in one block. Leave within out if it only marks repeated "
            f"surveys.{renaming * may_be_reused}"
        )


def _varies_inside(surveys: pd.DataFrame, by: str, units: tuple[str, ...]) -> bool:
    """A label that varies in only a few units is more likely a slip than a design."""
    labels = surveys.groupby("unit")["label"]
    varies, is_repeated = labels.nunique() > 1, labels.size() > 1
    if varies.any() and 2 * varies.sum() < is_repeated.sum():
        raise ColsbmError(
            f"{by} varies inside {' and '.join(units)} {some(map(repr, varies.index[varies]))}, "
            f"but not inside the {(~varies).sum()} other units. Correct the metadata, or keep "
            "only the units of one of the two kinds."
        )
    return bool(varies.any())


def _require_replicates(design: Design) -> None:
    if len(design.levels) > 2 and design.surveys["label"].is_unique:
        raise ColsbmError(
            f"Every network has its own value of {design.by!r} ({some(design.levels)}), so no "
            "category has a replicate. Choose a column that groups the networks. If it is meant "
            "to be a number, correct the cells that are not numbers."
        )


def _doubting(design: Design, metadata: pd.DataFrame) -> Design:
    """Look for a column that marks repeated surveys. Those named like a place come first."""
    labels, by = design.surveys["label"], design.by
    columns = metadata.drop(columns=[by, *design.within], errors="ignore")
    repeated = [name for name, cells in columns.items() if _mostly_repeated(cells)]
    places = [name for name in repeated if PLACE.search(name)]
    for name in dict.fromkeys(places + repeated):
        count = columns[name].nunique()
        is_nested = (labels.groupby(columns[name]).nunique() == 1).all()
        if is_nested and (name in places or count > len(design.levels)):
            doubt = (
                f"The {len(labels)} networks were taken as independent, but they have only "
                f"{count} values of {name}, each with a single value of {by}. Repeated surveys "
                f'are not replicates: give unit="{name}". If the networks really are '
                f'independent, give unit="{NAME}".'
            )
            return replace(design, doubts=(doubt,), likely_unit=name)
    if places and not design.within:
        doubt = (
            f"The {len(labels)} networks were taken as independent, but several share a value of "
            f'{places[0]}. Give unit="{places[0]}" if they are surveys of one place, or '
            f'within="{places[0]}" if they form a pair or a block.'
        )
        return replace(design, doubts=(doubt,))
    return design


def _doubting_units(design: Design, metadata: pd.DataFrame) -> Design:
    """A unit such as the month or the survey may still count one place several times."""
    unit, *others = design.unit
    if not others and (unit == NAME or PLACE.search(unit)):
        return design
    for name in filter(PLACE.search, metadata.columns.drop([design.by], errors="ignore")):
        counts = design.surveys.groupby(metadata[name])[["label", "unit"]].nunique()
        is_nested = (counts["label"] == 1).all() and len(counts) > len(design.levels)
        if is_nested and counts["unit"].max() > 1:
            doubt = (
                f"Each of the {len(counts)} values of {name} has a single value of {design.by}, "
                "but counts as several units. Repeated surveys are not replicates: give "
                f'unit="{name}".'
            )
            return replace(design, doubts=(doubt,), likely_unit=name)
    return design


def _mostly_repeated(cells: pd.Series) -> bool:
    """A chance tie in a measurement is not enough."""
    is_repeated = cells.duplicated(keep=False) & cells.notna()
    return bool(cells.nunique() > 1 and is_repeated.mean() >= 0.5)
