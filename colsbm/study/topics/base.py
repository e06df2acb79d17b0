"""The parts from which a topic is declared.

The workflow reads these declarations to plan its jobs, so they load neither pandas nor matplotlib.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from colsbm.lazy import pd
from colsbm.study.definition.schema import Config

if TYPE_CHECKING:
    from colsbm.results.answers import Answer
    from colsbm.study.topics.findings import Findings

Place = Literal["open", "folded", "filed"]


@dataclass(frozen=True)
class Product:
    """A table or a figure.

    Attributes:
        name: The stem of its files.
        title: Its heading in the report.
        caption: What a reader needs in order to understand it.
        inputs: The files that it is made from, relative to the study's results.
        make: Turns the loaded inputs into the table, or into what the figure is drawn from. It is
            a function of a module, or the name of an attribute of the one input. By default the
            input is taken as it is.
        figure: The module that draws it, such as "plots.roles". A table has none.
        settings: Further arguments of `make`.
        place: The report shows it "open" or "folded". A table that is only "filed" is for look-up:
            it is linked, and gets no LaTeX.
        in_food_webs: An addition to the caption for directed networks.
        for_page: Trims a table for the report. Its file stays whole.
        folder: That of its collection. The plan fills it in.
    """

    name: str
    title: str
    caption: str
    inputs: Sequence[str]
    make: Callable[..., Any] | str = ""
    figure: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    place: Place = "open"
    in_food_webs: str = ""
    for_page: Callable[[pd.DataFrame], pd.DataFrame] | None = None
    folder: str = ""

    @property
    def form(self) -> str:
        return "figure" if self.figure else "table"

    @property
    def files(self) -> list[str]:
        if self.figure:
            suffixes = ["png", "pdf"]
        else:
            suffixes = ["csv"] if self.place == "filed" else ["csv", "tex"]
        return [f"{self.form}s/{self.folder}/{self.name}.{suffix}" for suffix in suffixes]

    @property
    def recipe(self) -> dict[str, Any]:
        """What its job needs, as plain values in which the workflow can see a change."""
        return {
            "inputs": list(self.inputs),
            "make": reference_to(self.make) if callable(self.make) else self.make,
            "settings": self.settings,
            "figure": self.figure,
            "files": self.files,
        }


@dataclass(frozen=True)
class Step:
    """An analysis that needs only a collection as it was read. The workflow gives it a rule.

    Attributes:
        name: The rule's name, and the stem of the saved result.
        run: A function of a module, called with the networks, `progress`, `n_jobs` and settings.
        settings: Picks those settings from the configs of the study and of the collection.
        code: The parts of the package whose change makes the result stale.
    """

    name: str
    run: Callable[..., Any]
    settings: Callable[[Config, Config], dict[str, Any]]
    code: tuple[str, ...]


@dataclass(frozen=True)
class Chapter:
    """What a topic says in the report. It passes on the library's answers and decides nothing.

    Attributes:
        answers: They head the chapter, and also stand at the top of the page.
        notes: Further paragraphs.
        doubts: Warnings that the reader must see first.
        methods: The sentences of its methods paragraph, from the record of what was run.
        works: What to cite for them.
    """

    answers: Sequence[Answer] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()
    methods: Sequence[str] = ()
    works: Sequence[str] = ()


@dataclass(frozen=True)
class Topic:
    """One kind of result of a collection.

    Attributes:
        name: One word, for the report's contents bar.
        heading: Stands above the chapter if that answers no question.
        products: The tables and figures that a collection's config asks for, if any.
        chapter: Its text in the report, if it has any products.
        step: The analysis that it rests on, unless that is the fits, checks or partition.
        is_slow: Its products wait for long experiments, so they get jobs of their own.
    """

    name: str
    heading: str
    products: Callable[[Config], Iterable[Product]]
    chapter: Callable[[Findings], Chapter]
    step: Step | None = None
    is_slow: bool = False


def saved(collection: Config, *stems: str) -> list[str]:
    """The files of a collection's results, such as "comparison" or "check"."""
    return [f"fits/{collection['name']}/{stem}.colsbm" for stem in stems]


def as_read(collection: Config) -> str:
    """The file of a collection's networks, before any rarefying."""
    return f"data/{collection['name']}.colsbm"


def as_fitted(collection: Config) -> str:
    """The file of the networks that the models are fitted to."""
    name = collection["name"]
    return f"data/rarefied/{name}.colsbm" if collection["rarefy"] else as_read(collection)


def law_of(collection: Config) -> dict[str, Any]:
    return {key: collection[key] for key in ("distribution", "degree_corrected", "covariates")}


def reference_to(function: Callable[..., Any]) -> str:
    """The name under which `pkgutil.resolve_name` finds it again."""
    return f"{function.__module__}:{function.__name__}"


def stacked(tables: dict[str, pd.DataFrame], key: str) -> pd.DataFrame:
    """One table, whose first column `key` says where each row comes from."""
    return pd.concat(tables, names=[key]).reset_index(level=0).reset_index(drop=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def spanning(values: Iterable[float], form: str = ",.0f") -> str:
    """The lowest to the highest, or their one value."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(end, form) for end in (ordered[0], ordered[-1])))
