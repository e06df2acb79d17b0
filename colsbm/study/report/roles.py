"""The roles on the page: a card for each, and the data behind the search and the matrix viewer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from colsbm.arrays import Array
from colsbm.plots.style import ink_on, role_colours
from colsbm.results.check import groups_of
from colsbm.results.fit import Fit
from colsbm.results.memberships import COLUMNS, ROWS, node_order
from colsbm.study.topics.findings import Findings

MAX_CARDS, MAX_SHARES, MAX_LISTED = 48, 12, 200
# What the page can carry and still open at once.
MAX_SEARCHED_NODES, MAX_VIEWED_LINKS, MAX_VIEWED_SIDE = 120_000, 400_000, 600
PARTNERS = {
    "main_prey_blocks": "Eats",
    "main_predator_blocks": "Eaten by",
    "main_partner_blocks": "Partners",
}


def role_parts(findings: Findings) -> dict[str, Any]:
    best = findings.comparison.best
    fits = groups_of(best)
    sizes = [sum(each.n_nodes for each in fit.networks.networks) for fit in fits]
    stability = (
        np.split(findings.check.node_stability, np.cumsum(sizes)[:-1])
        if findings.check
        else [None] * len(fits)
    )
    cards: list[dict[str, Any]] = []
    networks: list[dict[str, Any]] = []
    for fit, own in zip(fits, stability, strict=True):
        networks += _networks(fit, own, len(cards))
        cards += _cards(fit, own, "" if isinstance(best, Fit) else fit.networks.names[0])
    n_nodes, n_links = (
        np.cumsum([len(each[key]) for each in networks]) for key in ("nodes", "rows")
    )
    for network, total in zip(networks, n_links, strict=True):
        if total > MAX_VIEWED_LINKS:
            network |= {"rows": [], "columns": [], "weights": [], "rowOrder": [], "columnOrder": []}
    kept = networks[: np.count_nonzero(n_nodes <= MAX_SEARCHED_NODES)]
    roles = [{key: card[key] for key in ("role", "name", "colour", "ink")} for card in cards]
    return {
        "cards": cards[:MAX_CARDS],
        "n_cards": len(cards),
        "n_searched": len(kept),
        "data": {"kind": best.networks.kind, "roles": roles, "networks": kept},
    }


def _cards(fit: Fit, stability: Array | None, network: str) -> Iterator[dict[str, Any]]:
    blocks, labels = np.concatenate(fit.estimate.memberships).argmax(1), fit.blocks["node"]
    counts = np.array(
        [np.bincount(each.argmax(1), minlength=sum(fit.shape)) for each in fit.estimate.memberships]
    )
    shares = counts / fit.block_model.side_nodes
    for index, card in enumerate(fit.role_cards.to_dict("records")):
        members, colour = blocks == index, role_colours(fit.shape)[index]
        species = sorted(set(labels[members]))
        shown = np.sort(np.argsort(-shares[:, index], kind="stable")[:MAX_SHARES])
        prefix = {"row": "C", "column": "R"}.get(card.get("side", ""), "")
        yield card | {
            "network": network,
            "colour": colour,
            "ink": ink_on(colour),
            "trophic_level": None if pd.isna(level := card.get("trophic_level")) else level,
            "partners": {
                title: ", ".join(f"role {prefix}{each}" for each in card[key].split(", "))
                for key, title in PARTNERS.items()
                if card.get(key)
            },
            "typical_species": card["typical_species"] if members.any() else "",
            "shares": []
            if network
            else [(fit.networks.names[row], shares[row, index]) for row in shown],
            "n_networks": np.count_nonzero(counts[:, index]),
            "stable": None if stability is None or not members.any() else stability[members].mean(),
            "species": species[:MAX_LISTED],
            "n_unlisted": max(0, len(species) - MAX_LISTED),
        }


def _networks(fit: Fit, stability: Array | None, first_role: int) -> Iterator[dict[str, Any]]:
    """Links and orders count nodes as `labels` does, rows before columns."""
    first = 0
    for network, memberships in zip(fit.networks.networks, fit.estimate.memberships, strict=True):
        shift = network.n_nodes - network.links.shape[1]
        is_viewed = max(network.links.shape) <= MAX_VIEWED_SIDE
        cells = (network.links - network.unobserved).tocoo()
        rows, columns = (
            node_order(network, fit.side_memberships(network.name, side), side)[0]
            for side in (ROWS, COLUMNS)
        )
        matrix = {
            "rows": cells.row,
            "columns": cells.col + shift,
            "rowOrder": rows,
            "columnOrder": columns + shift,
        }
        yield {key: values.tolist() * is_viewed for key, values in matrix.items()} | {
            "name": network.name,
            "nodes": network.labels,
            "roles": (memberships.argmax(1) + first_role).tolist(),
            "stability": None
            if stability is None
            else stability[first : first + network.n_nodes].round(2).tolist(),
            # An unobserved dyad is -1.
            "weights": [
                int(each) if each % 1 == 0 else float(f"{each:.3g}")
                for each in cells.data[: cells.nnz * is_viewed]
            ],
        }
        first += network.n_nodes
