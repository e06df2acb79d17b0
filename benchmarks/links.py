"""Missing links on published data: the ranking, a plain fit and the simple rules."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Row
from benchmarks.published import mangal_datasets, shipped_collection
from colsbm import fit, missing_links, read
from colsbm.arrays import Array
from colsbm.io.download import DATA_FOLDER
from colsbm.links import learning
from colsbm.links.clues import CLUES
from colsbm.model.scores import average_precision, roc_auc
from colsbm.networks import Collection, Network
from colsbm.search.options import SearchOptions

REPLICATES = 5
RULES = ("degrees", "paths", "elsewhere")


def ranking(peer_seconds: float) -> Iterator[Row]:
    """Collections to which the prior weights were not fitted."""
    dore = shipped_collection("pollination", "dore")
    collections = {
        "8 stream webs": shipped_collection("paper", "stream", select=None),
        "11 pollination networks": dore[
            [each.name for each in dore.networks if each.n_nodes < 200]
        ],
        "10 pH webs": shipped_collection("body_mass", "streams"),
    }
    if (sites := Path(os.environ.get(DATA_FOLDER, ""), "vazquez")).is_dir():
        collections["8 sites of Vázquez"] = read(sites, bipartite=True)
    for name, networks in collections.items():
        yield {"collection": name} | compared(networks, REPLICATES)


def prior(peer_seconds: float) -> Iterator[Row]:
    """The mean of the weights that the data sets of Mangal teach, each by itself."""
    learnt, rng = [], np.random.default_rng(0)
    for networks in mangal_datasets():
        search = SearchOptions()
        hidings = [learning.hide_links(networks.networks, rng) for _ in range(4)]
        learnt.append(
            learning.fitted_weights(
                [
                    each
                    for seen in hidings
                    for each in learning.examples(networks.networks, seen, search)
                ]
            )
        )
    for name, used, mean in zip(
        ("intercept", *CLUES), learning.PRIOR, np.mean(learnt, 0), strict=True
    ):
        yield {"clue": name, "prior": used, "mean learnt": mean}


def compared(networks: Collection, replicates: int) -> Row:
    """Hide a fifth of the links, drop the species left without any, and rank the zeros."""
    rows, seconds = [], np.zeros(2)
    whole = [each.binarised() for each in networks.networks]
    for seed in range(replicates):
        rng = np.random.default_rng(seed)
        truths, seen = zip(
            *map(_without_isolated, whole, learning.hide_links(whole, rng)), strict=True
        )
        times = [time.process_time()]
        plain = fit(seen, "iid", seed=seed)
        times.append(time.process_time())
        ranked = missing_links(seen, seed=seed)
        seconds += np.diff([*times, time.process_time()])
        for truth, clues in zip(truths, learning.clues_of(seen, ranked.factors), strict=True):
            network = clues.network
            methods = clues.simple_rules(np.arange(len(truth))) | {
                "ranking": ranked.scores(network.name).to_numpy(),
                "fit": plain.predict(network.name).to_numpy().round(10),
            }
            zeros = network.is_observed() & (network.links.toarray() == 0)
            if (is_link := truth[zeros]).any():
                order = rng.random(len(is_link))
                for method, table in methods.items():
                    scores = table[zeros]
                    hits = is_link[np.lexsort((order, -scores))]
                    rows.append(
                        (
                            method,
                            average_precision(hits),
                            roc_auc(scores[is_link], scores[~is_link]),
                        )
                    )
    means = pd.DataFrame(rows, columns=["method", "AP", "AUC"]).groupby("method").mean()
    rule = means.loc[list(RULES), "AP"].idxmax()
    shown = {"ranking": "ranking", "fit": "fit", "best rule": rule}
    scores = {
        f"{title}: {score}": means.loc[method, score]
        for score in means
        for title, method in shown.items()
    }
    return scores | {"rule": rule, "cost in fits": seconds[1] / seconds[0]}


def _without_isolated(whole: Network, seen: Network) -> tuple[Array, Network]:
    rows, columns = seen.links.sum(1) > 0, seen.links.sum(0) > 0
    if seen.kind != "bipartite":
        rows = columns = rows | columns
    labels = (
        np.array(seen.row_labels)[rows].tolist(),
        np.array(seen.column_labels)[columns].tolist(),
    )
    kept = Network.from_matrix(seen.name, seen.to_dense()[rows][:, columns], seen.kind, *labels)
    return whole.links.toarray()[rows][:, columns] > 0, kept.with_traits(
        seen.traits.groupby(level=0).first().to_dict("index")
    )
