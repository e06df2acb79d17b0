"""Firm roles: the fitted roles, joined where repeated searches cannot tell them apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.model.criterion import block_model, statistics_of
from colsbm.results.cards import role_cards
from colsbm.results.fit import Fit
from colsbm.results.names import block_names

# A node is firm if this share of the searches keep it in its role.
FIRM = 0.8
# A role is firm if this share of its nodes are.
MOST = 0.5
# Roles are not joined into one that holds more than this share of the nodes on its side.
MAX_JOINED = 0.8
# Firm species outside the largest role must be this share of their side, for roles to report.
OUTSIDE_LARGEST = 0.1


class Firmness(NamedTuple):
    """`is_within_networks` says that searches were matched to the fit in each network by itself."""

    nodes: pd.DataFrame
    roles: pd.DataFrame
    is_within_networks: bool = False

    @property
    def sides(self) -> list[list[pd.DataFrame]]:
        """The roles of each side, for each fit within which a role has one meaning."""
        return [_parts(each, ["side"]) for each in _parts(self.roles, ["group", "network"])]

    @property
    def has_roles(self) -> bool:
        """Whether fits that hold half of the nodes have two firm roles of some size on a side."""
        clear = [sides for sides in self.sides if any(map(_has_two_firm_roles, sides))]
        n_clear = sum(side["n_nodes"].sum() for sides in clear for side in sides)
        return bool(2 * n_clear >= len(self.nodes))


def firmness(
    blocks: pd.DataFrame,
    scope: list[str],
    fits: Sequence[Fit],
    searches: Array | None,
    stability: Array,
) -> Firmness:
    """Roles with like links, such as two modules, can change places in one network at no cost.

    So if no roles are firm across the networks, they are tried within each.
    """

    def given(labels: Array | None, is_within_networks: bool) -> Firmness:
        nodes = firm_nodes(blocks, scope, labels, stability)
        return Firmness(nodes, firm_roles(nodes, scope, fits), is_within_networks)

    across = given(searches, False)
    if across.has_roles or searches is None:
        return across
    within = given(searches + (searches.max() + 1) * pd.factorize(blocks["network"])[0], True)
    return within if within.has_roles else across


def _parts(roles: pd.DataFrame, keys: list[str]) -> list[pd.DataFrame]:
    present = list(roles.columns.intersection(keys))
    return [part for _, part in roles.groupby(present)] if present else [roles]


def _has_two_firm_roles(side: pd.DataFrame) -> bool:
    others = side.drop(side["n_nodes"].idxmax())
    outside = others.loc[others["firm"], "n_firm"].sum()
    return bool(side["firm"].sum() > 1 and outside >= OUTSIDE_LARGEST * side["n_nodes"].sum())


def landings(roles: Array, searches: Array) -> Array:
    """Where each search puts each node: in the role that most nodes of its block there have."""
    n_searches, n_roles = len(searches), roles.max() + 1
    overlap = np.zeros((n_searches, searches.max() + 1, n_roles))
    search = np.arange(n_searches)[:, None]
    np.add.at(overlap, (search, searches, roles), 1)
    return overlap.argmax(2)[search, searches]


def joined_roles(blocks: Array, searches: Array) -> tuple[Array, Array]:
    """Each node's role, named by its lowest block, and the share of searches that keep it there.

    While some role is not firm, the two most confused roles are joined, if one of them is such.
    """
    roles = blocks.copy()
    while True:
        landed = landings(roles, searches)
        kept, sizes = (landed == roles).mean(0), np.bincount(roles)
        is_shaky = np.bincount(roles, kept >= FIRM - 1e-9) < MOST * sizes
        moves = np.zeros((len(sizes), len(sizes)))
        np.add.at(moves, (roles, landed), 1)
        together = sizes[:, None] + sizes
        may_join = (is_shaky[:, None] | is_shaky) & (together <= MAX_JOINED * len(roles))
        confusion = np.triu(moves + moves.T, 1) * may_join / np.maximum(together, 1)
        if not confusion.any():
            return roles, kept
        first, second = np.unravel_index(confusion.argmax(), confusion.shape)
        roles[roles == second] = first


def firm_nodes(
    blocks: pd.DataFrame, scope: list[str], searches: Array | None, stability: Array
) -> pd.DataFrame:
    """`blocks` with each node's role. Without the searches' own blocks, no roles are joined."""
    fitted = blocks["block"].to_numpy()
    roles, kept, titles = fitted.copy(), stability.copy(), np.empty(len(fitted), object)
    keys = _keys(blocks, scope)
    parts = blocks.groupby(keys).indices.values() if keys else [np.arange(len(blocks))]
    for rows in parts:
        if searches is not None:
            roles[rows], kept[rows] = joined_roles(fitted[rows], searches[:, rows])
        prefix = blocks["side"].iloc[rows[0]][0].upper() if "side" in blocks else ""
        for role in np.unique(roles[rows]):
            own = rows[roles[rows] == role]
            titles[own] = "+".join(f"{prefix}{block}" for block in np.unique(fitted[own]))
    return blocks.assign(role=titles, stability=kept, firm=kept >= FIRM - 1e-9)


def firm_roles(nodes: pd.DataFrame, scope: list[str], fits: Sequence[Fit]) -> pd.DataFrame:
    """One row a role. `fits` are those within which a role has one meaning."""
    tables = [_of_one_fit(nodes[nodes["network"].isin(fit.networks)], scope, fit) for fit in fits]
    return pd.concat(tables, ignore_index=True)


def _of_one_fit(nodes: pd.DataFrame, scope: list[str], fit: Fit) -> pd.DataFrame:
    position = {name: index for index, name in enumerate(block_names(fit.shape))}
    titles = sorted(nodes["role"].unique(), key=lambda title: position[title.split("+")[0]])
    index = nodes["role"].map({title: number for number, title in enumerate(titles)}).to_numpy()
    by_role = nodes.groupby(index)
    table = by_role[[*_keys(nodes, scope), "role"]].first()
    table["blocks"] = by_role["block"].agg(lambda own: ", ".join(map(str, sorted(set(own)))))
    table["n_nodes"], table["n_firm"] = by_role.size(), by_role["firm"].sum()
    table["firm"] = table["n_firm"] >= MOST * table["n_nodes"]
    return table.join(_cards(fit, nodes, index, titles)[["name", "typical_species"]])


def _cards(fit: Fit, nodes: pd.DataFrame, index: Array, titles: list[str]) -> pd.DataFrame:
    """Those of a fit with the joined roles for its blocks, and firm nodes for typical ones."""
    networks = fit.networks.networks
    n_row_roles = sum(not title.startswith("C") for title in titles)
    shape = (n_row_roles, len(titles) - n_row_roles)[: len(fit.shape)]
    borders = np.cumsum([each.n_nodes for each in networks])[:-1]
    statistics = statistics_of(
        [each.binarised() for each in networks] if fit.distribution == "tweedie" else networks,
        np.split(np.eye(len(titles))[index], borders),
    )
    blocks = nodes.assign(
        block=index + 1 - n_row_roles * (index >= n_row_roles),
        probability=np.where(nodes["firm"], 1, 1e-6),
    )
    model = block_model(networks, fit.block_model.variant, fit.law, shape)
    return role_cards(fit.networks, blocks.reset_index(drop=True), model, statistics, titles)


def _keys(blocks: pd.DataFrame, scope: list[str]) -> list[str]:
    return [*scope, *blocks.columns.intersection(["side"])]
