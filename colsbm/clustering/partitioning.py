"""Divide a collection into groups of networks that share a structure."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from colsbm.clustering.exhaustive import MAX_NETWORKS, best_partition
from colsbm.clustering.groups import GroupFitter
from colsbm.clustering.refinement import Refiner
from colsbm.clustering.splitting import score, split_recursively
from colsbm.errors import ColsbmError, require_integer
from colsbm.fitting import prepared
from colsbm.model.variants import variant_named
from colsbm.networks import Collection
from colsbm.networks.covariates import have_same_covariates
from colsbm.networks.species import species_of
from colsbm.overdispersion import watching_dispersion
from colsbm.parallel import one_blas_thread
from colsbm.results.fit import Fit
from colsbm.results.partition import Partition, Tree
from colsbm.search.options import Progress, SearchOptions
from colsbm.specification import Specification
from colsbm.tasks import Task


def partition(
    networks: Any,
    model: str = "pi",
    *,
    distribution: str = "bernoulli",
    degree_corrected: bool = False,
    covariates: Mapping[str, Any] | None = None,
    n_groups: int | None = None,
    refine: bool = True,
    exhaustive: bool = False,
    start: Fit | Partition | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    seed: int = 0,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Partition:
    """Divide the networks into groups, so that those of a group share a structure.

    Args:
        networks: A `Collection`, or anything that one can be made from.
        model: The model of each group, as `fit` names it, but not "sep".
        distribution: What a link is: "bernoulli" for presences, "negative_binomial" for field
            counts, "poisson" for counts that vary little, or "tweedie" for continuous weights.
        degree_corrected: Allow for some species being more common than others. Roles then say who
            meets whom, and not who has many partners.
        covariates: Known effects on links, by name. Each is a term made from traits, such as
            `{"log_ratio": "mass"}`, or a dict with a matrix for each network.
        n_groups: The number of groups. By default, the number that scores best.
        refine: Move networks between groups after splitting. False gives the paper's algorithm.
        exhaustive: Try every division, of at most 12 networks.
        start: An earlier fit or partition of the same networks and model, to build on.
        checkpoint: A folder for finished steps, from which the same call resumes after a kill.
        seed: The same seed gives the same result.
        effort: How hard to search for the best fit. At 2 it takes about twice as long. Below 0.5
            there is a single quick search.
        n_jobs: How many cores to use. It changes no result.
        progress: A function that is called with a short message at each step, such as `print`.

    Returns:
        A `Partition`. Give it to `check` before you draw a conclusion from it.

    >>> import colsbm
    >>> modules, chain = [[0.7, 0.05], [0.05, 0.7]], [[0.05, 0.8], [0.05, 0.05]]
    >>> webs, _ = colsbm.simulate(dict.fromkeys("abc", 24), [modules, modules, chain], [0.5, 0.5])
    >>> colsbm.partition(webs, "iid").groups
    [['a', 'b'], ['c']]
    """
    networks = prepared(networks, covariates)
    wanted = Specification.checked(networks, distribution, degree_corrected, covariates)
    search = SearchOptions.checked(seed, effort, n_jobs, progress)
    variant_named(model, networks.kind)
    if n_groups is not None:
        n_groups = require_integer("n_groups", n_groups, 1)
        if n_groups > len(networks):
            raise ColsbmError(f"n_groups is {n_groups}, but there are {len(networks)} networks.")
    if exhaustive and len(networks) > MAX_NETWORKS:
        raise ColsbmError(
            f"An exhaustive search takes at most {MAX_NETWORKS} networks, got {len(networks)}. "
            "Leave exhaustive out."
        )
    whole = Task(networks, model, wanted, search)
    fitter = GroupFitter(whole, Path(checkpoint) if checkpoint else None)
    with watching_dispersion(networks, wanted, search) as fits:
        result = search_partition(fitter, n_groups, refine, exhaustive, start)
        fits.append(result.whole)
    return result


def search_partition(
    fitter: GroupFitter,
    n_groups: int | None,
    refine: bool,
    exhaustive: bool,
    start: Fit | Partition | None = None,
) -> Partition:
    networks = fitter.networks
    if start is not None:
        _build_on(fitter, start)
    with one_blas_thread():
        whole, refiner = fitter.fit(networks), Refiner(fitter)
        if isinstance(start, Partition) and refine:
            tree, groups = start.tree, start.fits
        else:
            tree, groups = split_recursively(fitter, whole, None if refine else n_groups)
        if exhaustive:
            groups = best_partition(fitter, n_groups)
        elif refine:
            if not (isinstance(start, Partition) and n_groups):
                groups = refiner.look_further(refiner.refine(groups))
            if n_groups:
                groups = refiner.regroup(groups, n_groups)

        is_unchanged = sorted(fit.networks.names for fit in groups) == sorted(
            leaf.names for leaf in tree.leaves
        )
        if is_unchanged and not refine:
            groups, dendrogram = _largest_first(groups, networks), tree
        else:
            groups, dendrogram = _with_dendrogram(refiner, groups, whole, is_free=not n_groups)

    provenance = fitter.whole.provenance
    provenance["settings"] |= {"n_groups": n_groups, "refine": refine, "exhaustive": exhaustive}
    return Partition(groups, whole, tree, dendrogram, provenance)


def _build_on(fitter: GroupFitter, start: Fit | Partition) -> None:
    whole = start.whole if isinstance(start, Partition) else start
    wanted = fitter.whole.specification
    if (
        not isinstance(whole, Fit)
        or (whole.networks.digest, start.model) != (fitter.networks.digest, fitter.whole.model)
        or whole.distribution != wanted.distribution
        or whole.degree_corrected != wanted.degree_corrected
        or not all(map(have_same_covariates, whole.networks.networks, fitter.networks.networks))
        or not _match_alike(whole, fitter.networks)
    ):
        raise ColsbmError(
            "start must be a fit or partition of the same networks, model, distribution and "
            "options, with the same values of any covariates."
        )
    # One network is a plain SBM, whatever the model.
    if len(fitter.networks) > 1:
        for fit in [whole, *(start.fits if isinstance(start, Partition) else [])]:
            fitter.remember(fit)


def _match_alike(start: Fit, networks: Collection) -> bool:
    """Which nodes are one species matters only if they share a role."""
    ours, theirs = (list(map(species_of, each.networks)) for each in (networks, start.networks))
    return ours == theirs or not start.block_model.variant.one_role


def fitter_like(result: Partition, checkpoint: Path | None = None) -> GroupFitter:
    """One that would go on with the search that gave `result`."""
    wanted, search = (
        Specification.recorded(result.provenance),
        SearchOptions.recorded(result.provenance),
    )
    return GroupFitter(Task(result.networks, result.model, wanted, search), checkpoint)


def best_of(result: Partition, rivals: Iterable[list[Fit]]) -> Partition:
    """The same partition with the best groups, and the best fit as one group, of all these."""
    n_groups, rivals = result.provenance["settings"]["n_groups"], [result.fits, *rivals]
    whole = max([[result.whole], *(each for each in rivals if len(each) == 1)], key=score)[0]
    groups = max((each for each in rivals if n_groups in (None, len(each))), key=score)
    if groups == result.fits and whole is result.whole:
        return result
    with one_blas_thread():
        groups, dendrogram = _with_dendrogram(
            Refiner(fitter_like(result)), groups, whole, is_free=not n_groups
        )
    return replace(result, fits=groups, whole=whole, dendrogram=dendrogram)


def _with_dendrogram(
    refiner: Refiner, groups: list[Fit], whole: Fit, *, is_free: bool
) -> tuple[list[Fit], Tree]:
    """Joining the groups may meet a better partition. That wins if their number `is_free`."""
    levels = refiner.mergers(_largest_first(groups, whole.networks), whole)
    groups, *unions = levels[levels.index(max(levels, key=score)) if is_free else 0 :]
    trees = {group: Tree(group.networks.names, group.bicl) for group in groups}
    for level in unions:
        children = tuple(trees.pop(group) for group in list(trees) if group not in level)
        trees[level[-1]] = Tree(level[-1].networks.names, level[-1].bicl, children)
    return _largest_first(groups, whole.networks), next(iter(trees.values()))


def _largest_first(groups: Sequence[Fit], networks: Collection) -> list[Fit]:
    return sorted(
        groups, key=lambda fit: (-len(fit.networks), networks.position(fit.networks.names[0]))
    )
