"""A name for each role, made from its links and traits, and its typical species."""

from __future__ import annotations

import re

import numpy as np

from colsbm.arrays import Array
from colsbm.lazy import pd
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics
from colsbm.networks import Collection
from colsbm.networks.species import species_of
from colsbm.results.descriptions import traits_by_block
from colsbm.results.names import block_names
from colsbm.results.roles import block_summary

N_TYPICAL = 5
# A category names a block if it has this share of the block's nodes, and tells blocks apart.
DOMINANT, TELLING = 0.6, 0.2
# By the ratio of a block's number of partners to the usual one.
DEGREE_CLASSES = (
    (3, "Core generalists"),
    (1.4, "Generalists"),
    (0.9, "Moderately linked species"),
    (0, "Specialists"),
)
# By the share of basal species in the diets of a role's own members.
TROPHIC_CLASSES = ((0.75, "primary consumers"), (0.25, "omnivores"), (0, "predators"))
SIZE_TRAIT = re.compile(r"m|(body[ ._]?)?(mass|size|weight|length).*", re.IGNORECASE)


def role_cards(
    networks: Collection,
    blocks: pd.DataFrame,
    model: BlockModel,
    statistics: Statistics,
    titles: list[str] | None = None,
) -> pd.DataFrame:
    """`links_out` and `links_in` are per species; in a food web, its predators and its prey."""
    cards, titles = block_summary(model, statistics), titles or block_names(model.shape)
    is_column = blocks["side"] == "column" if networks.bipartite else False
    index = (blocks["block"] - 1 + is_column * model.shape[0]).to_numpy()
    nodes = blocks.assign(index=index, **_node_facts(networks))
    means = nodes.groupby("index")[["links_out", "links_in"]].mean().reindex(cards.index).fillna(0)
    outgoing, incoming = means.to_numpy().T

    if model.kind == "directed":
        # By the members, since the diets of a few would make consumers of many producers.
        eating = np.bincount(index, np.where(nodes["links_in"] > 0, 1, -1), len(cards))
        diets = nodes.groupby("index")["basal_share"].mean().reindex(cards.index).to_numpy()
        names = _trophic_names(diets, outgoing, incoming, eating <= 0)
    else:
        names = _degree_names(model, statistics, outgoing + incoming * networks.bipartite, titles)
    hints = _trait_hints(networks, nodes)
    names = [f"{name} ({hints[i]})" if i in hints else name for i, name in enumerate(names)]

    typical = _typical_species(nodes)
    names = [
        f"{name}, such as {typical[i].partition('; ')[0]}"
        if names.count(name) > 1 and i in typical
        else name
        for i, name in enumerate(names)
    ]
    cards.insert(0, "role", titles)
    cards.insert(1, "name", names)
    return cards.assign(
        n_nodes=np.bincount(index, minlength=len(cards)), **means, typical_species=typical
    )


def _typical_species(nodes: pd.DataFrame) -> pd.Series:
    """A species stands for the role that it mostly has, and for another only if none else does."""
    links = nodes["links_out"] + nodes["links_in"]
    weights = nodes["probability"] * np.sqrt(1 + links) * np.where(nodes["is_named"], 1, 0.2)
    keys = [nodes["index"], nodes["node"], nodes["is_named"]]
    ranked = weights.groupby(keys, sort=False).sum().sort_values(ascending=False, kind="stable")
    table = ranked.index.to_frame(index=False)
    is_main = ~(table["is_named"] & table.duplicated("node"))
    table = table[is_main | ~is_main.groupby(table["index"]).transform("any")]
    return table.groupby("index").head(N_TYPICAL).groupby("index")["node"].agg("; ".join)


def _node_facts(networks: Collection) -> dict[str, Array]:
    facts = []
    for network in networks.networks:
        links, is_named = network.links.sign(), [key is not None for key in species_of(network)]
        outgoing, incoming = links.sum(1), links.sum(0)
        if network.kind == "bipartite":
            outgoing, incoming = np.r_[outgoing, 0 * incoming], np.r_[0 * outgoing, incoming]
            basal_share = np.full(network.n_nodes, np.nan)
        else:
            basal_share = (incoming == 0) @ links / np.where(incoming > 0, incoming, np.nan)
        facts.append((outgoing, incoming, is_named, basal_share))
    titles = ("links_out", "links_in", "is_named", "basal_share")
    return dict(zip(titles, map(np.concatenate, zip(*facts, strict=True)), strict=True))


def _trophic_names(diets: Array, predators: Array, prey: Array, is_basal: Array) -> list[str]:
    usual_prey, usual_predators = (
        np.median(each) if len(each) else 0 for each in (prey[~is_basal], predators[is_basal])
    )
    names = []
    for share, eaten_by, eats, basal in zip(diets, predators, prey, is_basal, strict=True):
        is_eaten = eaten_by >= 0.5
        if basal:
            use = _compared(eaten_by, usual_predators, "widely eaten ", "less eaten ")
            names.append(f"{use}basal resources" if is_eaten else "barely linked species")
            continue
        diet = _compared(eats, usual_prey, "generalist ", "specialist ")
        kind = next((kind for least, kind in TROPHIC_CLASSES if share >= least), "consumers")
        if not is_eaten:
            kind = "top predators" if kind == "predators" else f"{kind}, seldom eaten"
        names.append(diet + kind)
    return [name.capitalize() for name in names]


def _compared(value: float, usual: float, if_high: str, if_low: str) -> str:
    if value > 1.3 * usual:
        return if_high
    return if_low if value < usual / 1.3 else ""


def _degree_names(
    model: BlockModel, statistics: Statistics, degrees: Array, titles: list[str]
) -> list[str]:
    links, sizes = statistics.links.sum(0), statistics.sizes.sum(0) + 1e-9
    # A few generalists would pull a plain mean above nearly every species.
    usual = np.exp((np.log(degrees + 0.1) * sizes) @ model.same_side / (sizes @ model.same_side))
    shares = links / (links.sum(1, keepdims=True) + 1e-9)
    names = []
    for block, ratio in enumerate(degrees / (usual + 1e-9)):
        name = next(name for least, name in DEGREE_CLASSES if ratio >= least)
        partner = shares[block].argmax()
        focus = "one another" if partner == block else f"role {titles[partner]}"
        names.append(
            name
            + f", mostly linked to {focus}"
            * bool(shares[block, partner] > 0.7 and model.is_pair[block].sum() > 1)
        )
    return names


def _trait_hints(networks: Collection, nodes: pd.DataFrame) -> dict[int, str]:
    """For each block: its value of the most telling category, and an extreme size."""
    table = traits_by_block(networks, nodes, ["index"])
    if networks.bipartite:
        # A trait that only tells the two sides apart says nothing of a role.
        sides = table["index"].map(nodes.groupby("index")["side"].first())
        n_values = table.groupby(["trait", sides])["commonest"].transform("nunique")
        table = table[table["commonest"].isna() | (n_values > 1)]
    table = table[(table["explained"] > TELLING) & (table["n"] > table["n_missing"])]
    hints: dict[int, list[str]] = {}
    for row in (
        table[table["share"] >= DOMINANT]
        .sort_values("explained", ascending=False)
        .drop_duplicates("index")
        .itertuples(index=False)
    ):
        hints[row[0]] = [f"mostly {row.commonest}"]
    # What most blocks have in common tells none of them apart.
    same = list(hints.values()).count
    hints = {block: hint for block, hint in hints.items() if 2 * same(hint) <= len(hints) + 1}
    sizes = table[
        table["median"].notna()
        & table["trait"].map(lambda title: bool(SIZE_TRAIT.fullmatch(title))).astype(bool)
    ]
    if len(sizes := sizes[sizes["trait"] == sizes["trait"].min()]) > 2:
        for word, row in (
            ("smallest", sizes["median"].astype(float).idxmin()),
            ("largest", sizes["median"].astype(float).idxmax()),
        ):
            hints.setdefault(sizes.loc[row, "index"], []).append(f"the {word}")
    return {block: ", ".join(words) for block, words in hints.items()}
