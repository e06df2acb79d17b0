"""The model written the obvious way, dyad by dyad. It shares no code with the library.

Each side has its own memberships here. For a unipartite network, rows and columns are one object.
"""

from math import comb, exp, lgamma, log

import numpy as np


def log_density(distribution, value, rate):
    if distribution == "bernoulli":
        return log(rate if value else 1 - rate)
    return value * log(rate) - rate - lgamma(value + 1)


def dyads(matrix, kind):
    for (i, j), value in np.ndenumerate(matrix):
        is_modelled = {"directed": i != j, "undirected": i < j, "bipartite": True}[kind]
        if is_modelled and not np.isnan(value):
            yield i, j, value


def bound(fit):
    total, kind = 0.0, fit.networks.kind
    for m, name in enumerate(fit.networks):
        rows, columns = (
            fit.row_memberships[name].to_numpy(),
            fit.column_memberships[name].to_numpy(),
        )
        rates = fit.density[m] * fit.connectivity
        for i, j, value in dyads(fit.networks[name].to_dense(), kind):
            for (q, r), rate in np.ndenumerate(rates):
                if rows[i, q] * columns[j, r] > 0:
                    total += rows[i, q] * columns[j, r] * log_density(fit.distribution, value, rate)
        sides = [(rows, fit.row_proportions[m]), (columns, fit.column_proportions[m])]
        for memberships, proportions in sides[: 1 + (kind == "bipartite")]:
            for (_, q), tau in np.ndenumerate(memberships):
                if tau > 0:
                    total += tau * log(proportions[q] / tau)
    return total


def penalty(fit):
    networks, kind = fit.networks.networks, fit.networks.kind
    n_dyads = sum(len(list(dyads(each.to_dense(), kind))) for each in networks)
    sides = [(fit.row_support, "pi" in fit.model), (fit.column_support, "rho" in fit.model)]
    total = 0.0
    for side, (support, is_free) in enumerate(sides[: 1 + (kind == "bipartite")]):
        nodes, n_blocks = [each.links.shape[side] for each in networks], support.shape[1]
        if is_free:
            for count, present in zip(nodes, support.sum(1), strict=True):
                total += (present - 1) * log(count) + 2 * log(n_blocks * comb(n_blocks, present))
        else:
            total += (n_blocks - 1) * log(sum(nodes))
    met = fit.row_support.T @ fit.column_support
    pairs = (np.triu(met) if kind == "undirected" else met).sum()
    return (total + (pairs + ("delta" in fit.model) * (len(networks) - 1)) * log(n_dyads)) / 2


def update(matrix, kind, distribution, rows, columns, rates, row_shares, column_shares):
    """One fixed-point step for all nodes at once: new row and column memberships."""
    row_logits = np.tile(np.log(row_shares), (len(rows), 1))
    column_logits = np.tile(np.log(column_shares), (len(columns), 1))
    if kind != "bipartite":
        column_logits = row_logits
    for i, j, value in dyads(matrix, kind):
        for (q, r), rate in np.ndenumerate(rates):
            row_logits[i, q] += columns[j, r] * log_density(distribution, value, rate)
            column_logits[j, r] += rows[i, q] * log_density(distribution, value, rate)

    def normalised(logits):
        weights = np.array([[exp(each - max(row)) for each in row] for row in logits])
        return weights / weights.sum(1, keepdims=True)

    return normalised(row_logits), normalised(column_logits)
