"""The paper's Sections 2 and 7: the three stream webs and the 67 Mangal webs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from colsbm.model.variants import model_title
from colsbm.networks import Collection
from colsbm.paper.outcomes import HIGHER, Line, claim, number, same
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition

# BIC-L and number of blocks.
STREAM_FITS = {
    "sep": (-2080, "5, 3, 4"),
    "iid": (-1964, "5"),
    "pi": (-1983, "5"),
    "delta": (-1970, "6"),
    "deltapi": (-1988, "5"),
}
STREAM_DENSITIES = {"delta": "1, 0.9, 1.2", "deltapi": "1, 0.9, 1.4"}
# The paper's rule for a basal block: no other block is its prey with a higher probability.
BASAL_RATE = 0.02


def stream_webs(fits: dict[str, Any]) -> Iterator[Line]:
    fits = {model: fits[model] for model in STREAM_FITS if model in fits}
    if not fits:
        return
    networks = next(iter(fits.values())).networks.networks
    yield same("Species", "105, 58, 71", _listed(each.n_nodes for each in networks))
    yield same("Links", "343, 126, 148", _listed(each.n_links for each in networks))
    for model, fit in fits.items():
        (bicl, n_blocks), title = STREAM_FITS[model], model_title(model)
        parts = list(fit.fits.values()) if model == "sep" else [fit]
        yield number(f"{title}: BIC-L", bicl, fit.bicl, 0.5, HIGHER)
        yield same(f"{title}: blocks", n_blocks, _listed(each.n_blocks for each in parts))
        yield same(
            f"{title}: basal blocks", _listed([2] * len(parts)), _listed(map(_n_basal, parts))
        )
        if model in STREAM_DENSITIES:
            yield same(
                f"{title}: densities",
                STREAM_DENSITIES[model],
                _listed(f"{d:g}" for d in fit.density.round(1)),
            )
    if "pi" in fits:
        yield number("π-colSBM: empty blocks", 0, int((~fits["pi"].support).sum()))
    if len(fits) == len(STREAM_FITS):
        ranked = sorted(fits, key=lambda model: -fits[model].bicl)
        yield same("Models, best first", "iid, delta, pi, deltapi, sep", _listed(ranked))
        entropy = {model: fits[model].bicl - fits[model].icl for model in ("deltapi", "delta")}
        evidence = f"{entropy['deltapi']:.1f} against {entropy['delta']:.1f}"
        yield claim(
            "Memberships have less entropy under δπ than δ",
            evidence,
            entropy["deltapi"] < entropy["delta"],
        )


def prediction(replicates: pd.DataFrame | None) -> Iterator[Line]:
    if replicates is None or set(replicates["model"]) != set(STREAM_FITS):
        return
    for experiment, runs in replicates.groupby("experiment", sort=False):
        name = experiment.replace("_", " ").capitalize()
        auc = runs.groupby(["fraction", "model"])["auc"].mean().unstack()
        joint = auc.drop(columns="sep")
        if len(little := joint[joint.index < 0.3]):
            lowest = little.min(axis=None)
            yield claim(
                f"{name}: colSBM AUC above 0.9 for K < 0.3", f"lowest {lowest:.3f}", lowest > 0.9
            )
        if len(lead := joint.sub(auc["sep"], axis=0)[joint.index >= 0.2]):
            least = lead.min(axis=None)
            yield claim(
                f"{name}: each colSBM above sep from K = 0.2", f"least lead {least:.3f}", least > 0
            )
        if 0.7 in auc.index:
            yield number(
                f"{name}: sep AUC at K = 0.7 (about)", 0.75, auc.loc[0.7, "sep"], 0.05, HIGHER
            )
        if 0.8 in auc.index:
            last = auc.loc[0.8]
            pairs = [("iid", "pi"), ("delta", "deltapi")]
            yield _leads(f"{name}: shared proportions predict better at K = 0.8", last, pairs)
            if experiment == "missing_links":
                pairs = [("delta", "iid"), ("deltapi", "pi")]
                yield _leads(f"{name}: a free density predicts better at K = 0.8", last, pairs)


def mangal_webs(results: dict[str, Any]) -> Iterator[Line]:
    if "sep" in results:
        sep = results["sep"]
        yield from _mangal_data(sep.networks)
        yield number("sep-SBM: BIC-L (the data differ slightly)", -33311, sep.bicl, 0.5, HIGHER)
        yield same("sep-SBM: blocks", "2 to 8", _span(sep.n_blocks.values()))
        yield same("sep-SBM: basal blocks", "0 to 3", _span(map(_n_basal, sep.fits.values())))
    if "pi" in results:
        pi = results["pi"]
        yield number("π-colSBM: BIC-L", -31303, pi.bicl, 0.5, HIGHER)
        yield number("π-colSBM: blocks", 13, pi.n_blocks)
        yield number("π-colSBM: share of empty blocks", 0.525, float((~pi.support).mean()), 0.05)
    if "partition" in results:
        free = results["partition"]
        yield number("Partition: score", -30703, free.score, 0.5, HIGHER)
        yield number(
            "Partition: score of recursive splits alone", -30703, free.unrefined_score, 0.5, HIGHER
        )
        yield number("Partition: groups", 5, len(free.fits))
        gain = free.score - free.whole.bicl
        yield claim("A partition beats one group", f"by {gain:.1f}", gain > 0)
    if "partition_fixed" in results and len(results["partition_fixed"].fits) == 5:
        yield from _five_groups(results["partition_fixed"])


def _mangal_data(networks: Collection) -> Iterator[Line]:
    table = networks.table
    yield number("Networks", 67, len(table))
    yield number("Species", 3395, int(table["nodes"].sum()))
    yield same("Species in a network", "31 to 106", _span(table["nodes"]))
    yield number("Links", 14934, int(table["links"].sum()))
    yield same("Connectance", "0.01 to 0.32", _span(table["connectance"].round(2)))
    yield number(
        "Data sets", 33, len({dict(each.metadata).get("dataset_id") for each in networks.networks})
    )


def _five_groups(five: Partition) -> Iterator[Line]:
    yield number("Five groups: score", -30703, five.score, 0.5, HIGHER)
    yield same(
        "Five groups: networks (the paper's add up to 68)",
        "26, 23, 7, 6, 6",
        _listed(map(len, five.groups)),
    )
    yield same("Five groups: blocks", "8, 8, 12, 7, 7", _listed(fit.n_blocks for fit in five.fits))
    yield same("Five groups: basal blocks", "1 to 3", _span(map(_n_basal, five.fits)))
    for dataset, spread in (("80", "5"), ("48", "3, 2")):
        members = (
            each
            for each in five.networks.networks
            if dict(each.metadata).get("dataset_id") == dataset
        )
        counts = Counter(five.labels[each.name] for each in members)
        yield same(
            f"Five groups: networks of data set {dataset} by group",
            spread,
            _listed(sorted(counts.values(), reverse=True)),
        )
    if five.datasets is not None and "157" in five.datasets:
        yield number(
            "Five groups: groups holding data set 157", 2, int((five.datasets["157"] > 0).sum())
        )


def _leads(statement: str, auc: pd.Series, pairs: list[tuple[str, str]]) -> Line:
    evidence = _listed(f"{a} {auc[a]:.3f} against {b} {auc[b]:.3f}" for a, b in pairs)
    return claim(statement, evidence, all(auc[a] > auc[b] for a, b in pairs))


def _n_basal(fit: Fit) -> int:
    return int((fit.connectivity.max(0) < BASAL_RATE).sum())


def _listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:g} to {ordered[-1]:g}"
