"""Signs that a long table was pooled or cut short, each with the options that would mend it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from colsbm.errors import some
from colsbm.readers.doubts import looks_like_weight, weights_doubt
from colsbm.readers.options import ReadOptions, bare_label
from colsbm.readers.tables.attributes import Attributes
from colsbm.readers.tables.column_names import (
    NETWORK,
    PLACES,
    TIMES,
    TROPHIC_ENDS,
    column_titled,
    describes_sampling,
    is_about,
    side_name,
    usual_ends,
    words_of,
)
from colsbm.readers.tables.columns import Column, combined
from colsbm.readers.tables.numbers import NUMERIC, missing_words, number_in
from colsbm.readers.tables.records import Records, spelling_key

COUNT_WORD = re.compile(r"interact|abund|individ|record|quant|observ|total|number|^n(um|o|r)?\b")
NO_NAME = re.compile(
    r"0|\W+|none|no (visitor|visit|insect|pollinator|plant|flower)s?", re.IGNORECASE
)
MAY_BE_MISSING = re.compile(
    r"[?\-–—.*]+|-9{2,}([.,]0+)?|n\.?[ad]\.?|unk(nown)?|missing", re.IGNORECASE
)
EPITHET = re.compile(r"[a-z-]+\.? ?\d*")
# With so many rows that repeat a species' value, a column is a trait whatever it is called.
CONVINCING_REPEATS = 10
# A few rows entered twice are no reason to think that each row is one visit.
USUAL_SHARE_OF_DUPLICATES = 0.05


class Doubt(NamedTuple):
    text: str
    suggested: dict[str, Any]


def doubts_about(records: Records, attributes: Attributes, options: ReadOptions) -> list[Doubt]:
    if wide := list(_partners_as_columns(records, options)):
        # The other doubts would only refine a reading that is wrong as a whole.
        return wide
    return [
        *_two_kinds(records, options),
        *_pooled(records, options),
        *_epithets(records),
        *_specimens(records, options),
        *_lost_counts(records, attributes, options),
        *_visit_numbers(records, options),
        *_respelled(records, options),
        *_no_names(records, options),
        *(Doubt(text, {}) for text in odd_cells(attributes.used, options)),
    ]


def odd_cells(columns: Sequence[Column], options: ReadOptions) -> Iterator[str]:
    """Doubts about marks such as ? and -999, which may stand for missing numbers."""
    known = missing_words(options) | set(map(bare_label, options.keep)) | {""}
    for column in columns:
        texts = [each for each in column.texts if each.lower() not in known]
        odd = list(filter(MAY_BE_MISSING.fullmatch, texts))
        if 0 < len(odd) < len(texts) and all(
            each in odd or NUMERIC.fullmatch(each) for each in texts
        ):
            yield (
                f"The column {column.title!r} has {some(map(repr, odd))} among its numbers. List "
                "marks of a missing value in the option missing, and others in the option keep."
            )


def pooled_columns(records: Records) -> list[Column]:
    """The columns of places and times that vary within a network, the most telling first."""
    n_networks = len(records.network.texts)
    return [
        column
        for words in (NETWORK, *([each] for each in PLACES + TIMES))
        for column in records.spare
        if is_about(column.title, words)
        and combined(records.network.codes, column.codes).max(initial=0) >= n_networks
    ]


def _partners_as_columns(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    """One end holds only numbers, and several spare columns are mostly zeros."""
    if options.layout or options.source_column or options.target_column:
        return
    ends = {"source_column": records.source, "target_column": records.target}
    named = [key for key, end in ends.items() if not all(map(NUMERIC.fullmatch, end.texts))]
    if len(named) != 1 or not all(end.title for end in ends.values()):
        return
    sparse = [each.title for each in records.spare if each.holds("0".__eq__).mean() > 0.5]
    if len(sparse) > 2:
        names = ends.pop(named[0])
        [numbers] = ends.values()
        yield Doubt(
            f"The column {numbers.title!r} was read as species, but holds only numbers. If the "
            f"partners are the columns {some(map(repr, sparse), 3)}, set the option layout to "
            f"stacked and {named[0]} to {names.title!r}. If not, set layout to edges.",
            {"layout": "stacked", named[0]: [names.title]},
        )


def _two_kinds(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    if options.bipartite or options.directed is not None or len(records.table) < 2:
        return
    source, target = records.source, records.target
    shared = set(source.texts) & set(target.texts)
    # Plants and visitors may share a name such as "unknown".
    is_usual_pair = usual_ends([source.title, target.title]) == TROPHIC_ENDS[1]
    if not shared or (
        is_usual_pair and 10 * len(shared) < min(len(source.texts), len(target.texts))
    ):
        overlap = f"share only {some(map(repr, sorted(shared)))}" if shared else "share no name"
        yield Doubt(
            f"Its two sides {overlap}, but were read as one food web. Set the option bipartite if "
            "they are different kinds of species, or directed if it is a food web.",
            {"bipartite": True},
        )


def _pooled(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    if records.uses.network or options.pool or not (columns := pooled_columns(records)):
        return
    chosen = columns[:1]
    for year in (each for each in columns[1:] if is_about(each.title, ["year"])):
        if combined(chosen[0].codes, year.codes).max() >= len(chosen[0].texts):
            chosen.append(year)
    held = some(f"{each.title!r} ({len(each.texts)} values)" for each in columns)
    yield Doubt(
        f"All rows were pooled into one network, though they differ in {held}. Name the columns "
        "that tell networks apart in the option network_column, or set the option pool.",
        {"network_column": [each.title for each in chosen]},
    )


def _epithets(records: Records) -> Iterator[Doubt]:
    header = records.table.header
    for option, used, end in (
        ("source_column", records.uses.source, records.source),
        ("target_column", records.uses.target, records.target),
    ):
        wanted = re.sub(r"(?i)(species|spp?|(specific.?)?epithet)$", "genus", end.title)
        genus = column_titled(header, wanted)
        if genus is not None and genus not in used and end.holds(EPITHET.fullmatch).mean() > 0.5:
            yield Doubt(
                f"The column {end.title!r} seems to hold names without their genus, so different "
                f"species may be one node. List {header[genus]!r} before it in the option "
                f"{option}.",
                {option: [header[genus], end.title]},
            )


def _specimens(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    """An identifier that does not go one to one with the names beside it."""
    for option, end in (("source_column", records.source), ("target_column", records.target)):
        side = side_name(end.title)
        if getattr(options, option) or not side or "id" not in words_of(end.title):
            continue
        for names in records.spare:
            if side_name(names.title) != side or {"id", "genus"} & set(words_of(names.title)):
                continue
            if combined(end.codes, names.codes).max() >= min(len(end.texts), len(names.texts)):
                yield Doubt(
                    f"The column {end.title!r} was read as species, but {names.title!r} groups "
                    f"the rows otherwise. Name the right one in the option {option}.",
                    {option: [names.title]},
                )
                break


def _lost_counts(records: Records, attributes: Attributes, options: ReadOptions) -> Iterator[Doubt]:
    if records.weights is not None or options.binarise or options.count_repeats:
        return
    traits = [each for side in attributes.traits for each in side]
    settled = {each.title for each in traits if each.repeats >= CONVINCING_REPEATS}
    settled |= {each.title for each in attributes.metadata}
    counts = [
        each for each in records.spare if each.title not in settled and _may_count(each, options)
    ]
    if counts:
        counts.sort(key=lambda each: not looks_like_weight(each.title))
        yield Doubt(
            weights_doubt([each.title for each in counts]), {"weight_column": counts[0].title}
        )
        return
    links = combined(records.network.codes, records.source.codes, records.target.codes)
    if (repeats := len(links) - links.max() - 1) > USUAL_SHARE_OF_DUPLICATES * len(links):
        yield Doubt(
            f"{repeats} of its {len(links)} rows repeat a link, which was counted only once. Set "
            "the option count_repeats if each row is one record, or binarise to keep presences.",
            {"count_repeats": True},
        )


def _visit_numbers(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    """A visit may be one to the site. Those are numbered from 1, and all about as common."""
    if records.weights is None or records.uses.weight is None or options.weight_column:
        return
    title = records.table.header[records.uses.weight]
    if title.casefold() != "visit" or options.binarise:
        return
    numbers, times = np.unique(records.weights[records.weights > 0], return_counts=True)
    if np.array_equal(numbers, np.arange(len(numbers)) + 1) and 2 * times[:1].sum() < times.sum():
        yield Doubt(
            f"The column {title!r} was read as counts, but may number the visits to a site. List "
            "it in the option drop_columns if so, or name it in the option weight_column.",
            {"drop_columns": [*options.drop_columns, title]},
        )


def _may_count(column: Column, options: ReadOptions) -> bool:
    """By its heading, or by being whole numbers of which 1 is much the commonest."""
    is_number = column.holds(lambda text: number_in(text.replace(",", "."), ".") is not None)
    known = column.rows(is_number)
    if len(known.texts) < 2 or (~is_number & ~column.is_missing(options)).mean() > 0.05:
        return False
    if looks_like_weight(column.title):
        return True
    words = words_of(column.title)
    if "id" in words or any(map(describes_sampling, [column.title, *words])):
        return False
    if not all(map(str.isdecimal, known.texts)):
        return False
    times = np.bincount(known.codes)
    is_skewed = len(times) > 4 and times[known.texts == "1"].sum() > 0.4 * times.sum()
    return bool(is_skewed or COUNT_WORD.search(" ".join(words)))


def _respelled(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    kept = set(map(bare_label, options.keep))
    ends = [records.source.texts, records.target.texts]
    pairs = []
    for names in (records.network.texts, *(ends if options.bipartite else [np.concatenate(ends)])):
        spellings = defaultdict(list)
        for name in dict.fromkeys(names):
            spellings[spelling_key(name)].append(name)
        pairs += [
            " and ".join(map(repr, each))
            for each in spellings.values()
            if len(each) > 1 and not kept & set(map(bare_label, each))
        ]
    if pairs:
        yield Doubt(
            "Some names differ only in case, underscores or a last dot, and were kept apart: "
            f"{some(pairs, 3)}. Set the option repeated to merge if they are the same, or list "
            "them in the option keep.",
            {"repeated": "merge"},
        )


def _no_names(records: Records, options: ReadOptions) -> Iterator[Doubt]:
    names = dict.fromkeys([*records.source.texts, *records.target.texts])
    settled = set(map(bare_label, options.keep + options.drop_nodes))
    odd = [name for name in names if NO_NAME.fullmatch(name) and bare_label(name) not in settled]
    if odd and "1" not in names:
        yield Doubt(
            f"{some(map(repr, odd))} was read as a species, but may mean that there was none. List "
            "it in the option drop_nodes, or in the option keep.",
            {"drop_nodes": [*options.drop_nodes, *odd]},
        )
