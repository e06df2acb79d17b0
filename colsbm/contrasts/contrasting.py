"""Test a study's design: do the networks change with a treatment or a gradient?"""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from colsbm.contrasts.conclusions import Findings
from colsbm.contrasts.design import Columns, design_of
from colsbm.contrasts.measures import structure_of, totals_of
from colsbm.contrasts.outcomes import Outcome
from colsbm.contrasts.samples import Samples, samples_of
from colsbm.errors import ColsbmError, DoubtWarning, require_integer, some
from colsbm.fitting import fit_models, prepared
from colsbm.model.laws import suggest_law
from colsbm.model.variants import SEPARATE
from colsbm.overdispersion import watching_dispersion
from colsbm.results.answers import answer_table
from colsbm.results.base import readable
from colsbm.results.contrast import Contrast
from colsbm.results.indices import has_weights, indices
from colsbm.search.options import Progress, SearchOptions
from colsbm.specification import BlockCounts, Specification

FEWEST_PERMUTATIONS = 99


def contrast(
    networks: Any,
    by: str,
    unit: Columns = None,
    within: Columns = None,
    rarefy: bool | int = True,
    seed: int = 0,
    *,
    levels: Sequence[object] | None = None,
    pool: bool | None = None,
    draws: int = 20,
    permutations: int = 9999,
    model: str = "iid",
    distribution: str | None = None,
    degree_corrected: bool = False,
    covariates: Mapping[str, Any] | None = None,
    n_blocks: BlockCounts = None,
    effort: float = 1.0,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Contrast:
    """Test whether the networks change with a treatment or along a gradient.

    Roles are fitted without the labels. Density, the shares of the roles, the links between roles
    and the usual indices are then compared, by exchanging the labels of whole units. The amount
    that was recorded is tested apart. docs/treatment.md explains each step.

    Args:
        networks: A collection with metadata.
        by: The column of the metadata to test: two or more categories, or a number.
        unit: The column that names what was sampled independently, such as the site, or a list
            of columns that do so together. By default each network is a unit, with a
            `DoubtWarning` if the metadata suggest otherwise; "network" says that it really is.
            If `by` varies inside units, as a season does, its values are exchanged inside them.
        within: The column, or columns, naming pairs or blocks of units. Labels are then exchanged
            only inside each.
        rarefy: Thin counts to the smallest total, so that more visits do not pass for another
            structure. Tiny networks are left out first, with a note. A number sets the total, and
            False compares the counts as they are. Presences and fractions are never rarefied.
        seed: The same seed gives the same draws, roles and permutations.
        levels: The categories of `by` to compare, with the control first. By default all, in
            sorted order. Naming numbers here makes them categories.
        pool: Whether to add up the counts of a unit's surveys, or else to average their
            statistics. By default rarefied counts are pooled if each unit has as many surveys and
            the species have names.
        draws: The number of rarefied draws over which each statistic is averaged.
        permutations: The number of random relabellings. If no more exist, all are used.
        model: The model of the roles, as in `fit`, but not "sep".
        distribution: The law of the links, as in `fit`. By default, one that suits the data.
        degree_corrected: Give each species its own activity, as in `fit`.
        covariates: Known effects on links that the roles should not absorb, as in `fit`.
        n_blocks: The number of roles, as in `fit`. By default the data choose.
        effort: Scales the search for roles. The test is valid however good the roles are.
        n_jobs: The number of cores for the search. It changes no result.
        progress: Called with a short message at each step.

    Returns:
        A `Contrast`, with the overall `p_value`, the table of `tests` and a `verdict`.

    Raises:
        ColsbmError: If a column is missing, `by` has one value, or it is confounded with `within`.

    Here the simulated visitors keep to their own plants at five meadows, and not at five others:

    >>> import colsbm, numpy as np, pandas as pd
    >>> rng, choosy = np.random.default_rng(0), np.kron([[4, 0.2], [0.2, 4]], np.ones((3, 4)))
    >>> visits = {f"m{i}": rng.poisson(choosy if i < 5 else 2.1, (6, 8)) for i in range(10)}
    >>> sites = pd.DataFrame({"network": list(visits), "mown": ["no"] * 5 + ["yes"] * 5})
    >>> webs = colsbm.Collection(visits, bipartite=True, metadata=sites)
    >>> result = colsbm.contrast(webs, "mown", draws=3, effort=0.1)
    >>> result.answer.answer, round(result.p_value, 3)
    ('yes', 0.008)
    """
    search = SearchOptions.checked(seed, effort, n_jobs, progress)
    draws = require_integer("draws", draws, 1)
    permutations = require_integer("permutations", permutations, FEWEST_PERMUTATIONS)
    if model == SEPARATE:
        raise ColsbmError('A contrast compares shared roles, so its model cannot be "sep".')
    networks = prepared(networks, covariates)
    design = design_of(networks, by, unit, within, levels)
    networks = networks[list(design.surveys.index)]
    samples = samples_of(networks, design, rarefy, pool)
    for doubt in samples.design.doubts:
        warnings.warn(doubt, DoubtWarning, stacklevel=2)

    drawn = samples.draws(draws, search.seed)
    suited, why = suggest_law(drawn[0].networks)
    wanted = Specification.checked(
        drawn[0], distribution or suited, degree_corrected, covariates, n_blocks
    )
    with watching_dispersion(drawn[0], wanted, search) as fits:
        fits += fit_models(drawn[0], [model], wanted, search)
    [fit] = fits

    search.progress("Measuring the networks and exchanging their labels")
    measures = structure_of(drawn, fit, has_weights(networks.networks))
    structure = Outcome.of(measures, samples.design, permutations, search.seed)
    totals = Outcome.of(totals_of(networks), design, permutations, search.seed)
    record = _record(samples, structure) | {
        "n_networks": len(networks),
        "draws": len(drawn) if samples.total else 0,
        "why_distribution": None if distribution else why,
    }
    return Contrast(
        p_value=structure.p_value,
        smallest_p=structure.test.smallest_p,
        answers=answer_table(Findings(structure, totals, fit, samples.total).answers),
        tests=readable(structure.table),
        points=readable(structure.points.drop(columns="surveys")),
        totals=readable(totals.table),
        total_points=readable(totals.points),
        indices=indices(networks),
        fit=fit,
        notes=_notes(structure),
        doubts=list(samples.design.doubts),
        record=record,
    )


def _record(samples: Samples, structure: Outcome) -> dict[str, Any]:
    design = samples.design
    return {
        "by": design.by,
        "levels": list(design.levels),
        "unit": list(design.unit),
        "within": list(design.within),
        "varies_inside_units": design.inside,
        "n_units": int(design.surveys["unit"].nunique()),
        "surveys": samples.handling,
        "rarefied_to": samples.total,
        "n_relabellings": structure.test.n_relabellings,
        "is_exact": structure.test.is_exact,
    }


def _notes(structure: Outcome) -> list[str]:
    notes = list(structure.design.notes)
    if structure.undefined:
        notes.append(f"Not tested, since undefined in some units: {some(structure.undefined)}.")
    return notes
