"""Species across networks: the role that each has in each, and turnover against rewiring."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.networks import Collection, Network
from colsbm.networks.species import species_codes

OWN_COLUMNS = ("species", "side", "n_networks", "keeps_role")


def species_table(networks: Collection, blocks: pd.DataFrame, scope: list[str]) -> pd.DataFrame:
    """A column for each network. `keeps_role` is empty where no two blocks are comparable."""
    codes = dict(zip(networks, species_codes(networks.networks), strict=True))
    nodes = blocks.assign(code=np.concatenate([codes[name] for name in blocks["network"].unique()]))
    nodes = nodes[nodes.duplicated("code", keep=False)]
    by_species = nodes.groupby("code")
    table = (
        by_species[["node", *["side"] * networks.bipartite]]
        .first()
        .rename(columns={"node": "species"})
    )
    table["n_networks"] = by_species.size()

    comparable = nodes.groupby(["code", *scope])["block"].agg(["size", "nunique"]).query("size > 1")
    table["keeps_role"] = (comparable["nunique"].groupby("code").max() == 1).astype("boolean")
    if "group" in scope:
        nodes = nodes.assign(block=nodes["group"] + nodes["block"].astype(str))
    wide = nodes.pivot(index="code", columns="network", values="block").reindex(
        columns=networks.names
    )
    wide = wide.astype(object if "group" in scope else "Int64")
    wide.columns = [f"in {name}" if name in OWN_COLUMNS else name for name in wide]
    return (
        table.join(wide)
        .sort_values(["n_networks", "species"], ascending=[False, True])
        .reset_index(drop=True)
    )


def one_role_table(networks: Collection, blocks: pd.DataFrame) -> pd.DataFrame:
    """One row for each species, those of a single network too."""
    by_species = blocks.groupby(np.concatenate(species_codes(networks.networks)))
    table = by_species.first().drop(columns="network").rename(columns={"node": "species"})
    order = [*["side"] * networks.bipartite, "block", "species"]
    return table.assign(n_networks=by_species.size()).sort_values(order, ignore_index=True)


def matching_text(species: pd.DataFrame, *, is_imposed: bool) -> str:
    """`is_imposed` says that the model gives each species one role."""
    if species.empty:
        return "No species was matched between networks."
    known = species["keeps_role"].dropna()
    kept = f"In the best fit, {known.sum()} of {len(known)} matched species keep one role."
    if is_imposed:
        return "The best model gives each species one role, so none can change in this report."
    return kept if len(known) else "Each network has roles of its own, so none can be kept."


def turnover_table(networks: Collection, structure: Array | None) -> pd.DataFrame:
    """`link_dissimilarity` is Sørensen's, and the sum of `turnover` and `rewiring`."""
    codes = species_codes(networks.networks)
    n_species = max(each.max() for each in codes) + 1
    linked, hidden = (
        [
            _pairs(each, getattr(each, part), own, n_species)
            for each, own in zip(networks.networks, codes, strict=True)
        ]
        for part in ("links", "unobserved")
    )
    distinct = np.unique(np.concatenate(linked))
    has_link, is_hidden = (
        _incidence(
            [np.searchsorted(distinct, np.intersect1d(own, distinct)) for own in part],
            len(distinct),
        )
        for part in (linked, hidden)
    )
    has_species = _incidence(codes, n_species).tocsc()
    has_ends = has_species[:, distinct // n_species] * has_species[:, distinct % n_species]
    shared, possible, unknown = (
        (has_link @ other.T).toarray() for other in (has_link, has_ends, is_hidden)
    )

    a, b = np.triu_indices(len(networks), 1)
    # A link counts only if the other network observed that dyad.
    total = shared[a, a] + shared[b, b] - unknown[a, b] - unknown[b, a]
    rewired = possible[a, b] + possible[b, a] - unknown[a, b] - unknown[b, a] - 2 * shared[a, b]
    differing, names = total - 2 * shared[a, b], np.array(networks.names, object)
    return pd.DataFrame(
        {
            "network": names[a],
            "other": names[b],
            "shared_species": (has_species @ has_species.T).toarray()[a, b].astype(int),
            "link_dissimilarity": differing / np.maximum(total, 1),
            "turnover": (differing - rewired) / np.maximum(total, 1),
            "rewiring": rewired / np.maximum(total, 1),
            "structure_dissimilarity": np.nan if structure is None else structure[a, b],
        }
    )


def _pairs(network: Network, matrix: sparse.csr_array, codes: Array, n_species: int) -> Array:
    rows, columns = matrix.nonzero()
    first, second = codes[rows], codes[columns + network.n_nodes - matrix.shape[1]]
    return (first * n_species + second)[(first < second) | (network.kind != "undirected")]


def _incidence(members: list[Array], width: int) -> sparse.csr_array:
    rows = np.arange(len(members)).repeat(list(map(len, members)))
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, np.concatenate(members))), (len(members), width)
    )
