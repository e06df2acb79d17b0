"""The simulation studies of the paper's supplement."""

from collections.abc import Iterator

import pandas as pd

from colsbm.paper.outcomes import HIGHER, LOWER, NEITHER, Line, claim, mean

# By epsilon: the shares of ACCURACY_SHARES, then (mean, sd) of RMSE, mean ARI and joint ARI.
ACCURACY_SHARES = {
    "pi_beats_sep": HIGHER,
    "pi_beats_iid": HIGHER,
    "fewer_blocks": LOWER,
    "right_blocks": HIGHER,
    "more_blocks": LOWER,
    "support_recovered": HIGHER,
}
ACCURACY_MEANS = {"rmse": LOWER, "mean_ari": HIGHER, "joint_ari": HIGHER}
ACCURACY = {
    0.0: ((1, 0, 1, 0, 0, 0), ((0.1, 0.002), (0, 0), (0, 0))),
    0.04: ((0.83, 0, 1, 0, 0, 0), ((0.13, 0.003), (0, 0), (0, 0))),
    0.08: ((0.27, 0.43, 0.97, 0.03, 0, 0.03), ((0.13, 0.044), (0.42, 0.3), (0.25, 0.21))),
    0.12: ((0.4, 0.73, 0.3, 0.67, 0.03, 0.67), ((0.1, 0.076), (0.95, 0.04), (0.64, 0.29))),
    0.16: ((0.9, 1, 0, 0.93, 0.07, 0.9), ((0.03, 0.04), (0.99, 0.01), (0.97, 0.1))),
    0.2: ((0.93, 1, 0, 0.97, 0.03, 0.97), ((0.02, 0.04), (1, 0), (0.99, 0.06))),
    0.24: ((0.97, 1, 0, 1, 0, 1), ((0.01, 0.003), (1, 0), (1, 0))),
}
# By epsilon: how often pi is chosen. Otherwise iid is; blocks and support are always recovered.
PI_CHOSEN = {
    0.0: 0.03,
    0.04: 0.03,
    0.08: 0,
    0.12: 0.23,
    0.16: 0.23,
    0.2: 0.5,
    0.24: 0.8,
    0.28: 0.97,
}
# By size, for iid, pi, delta and deltapi: the ARI of each network, and BIC-L less that of sep.
SIZES = {
    10: ((1, 0, -5), (1, 0.45, -7), (1, 0, -9), (1, 0.9, -6)),
    20: ((1, 0, -16), (1, 0.35, -16), (1, 0.15, -17), (1, 0.75, -9)),
    40: ((0.97, 0.1, -60), (1, 0.45, -19), (0.99, 0.45, -41), (1, 0.95, -9)),
    80: ((0.94, 0.4, -95), (1, 0.95, -14), (1, 0.9, -45), (1, 1, -8)),
    160: ((0.95, 0.9, -115), (0.99, 1, -16), (0.99, 1, -71), (1, 1, -12)),
    320: ((0.9, 1, -141), (1, 1, -24), (1, 1, -95), (1, 1, -18)),
    640: ((0.7, 1, -171), (0.99, 1, -26), (1, 1, -132), (1, 1, -24)),
}
MODELS = ("iid", "pi", "delta", "deltapi")


def accuracy(replicates: pd.DataFrame) -> Iterator[Line]:
    for epsilon, runs in replicates[replicates["epsilon"].isin(ACCURACY)].groupby("epsilon"):
        shares, means = ACCURACY[epsilon]
        for (column, better), paper in zip(ACCURACY_SHARES.items(), shares, strict=True):
            yield mean(f"ε = {epsilon:g}: {column}", paper, runs[column], better)
        for (column, better), (paper, sd) in zip(ACCURACY_MEANS.items(), means, strict=True):
            yield mean(f"ε = {epsilon:g}: {column}", paper, runs[column], better, paper_sd=sd)


def proportions(replicates: pd.DataFrame) -> Iterator[Line]:
    for epsilon, runs in replicates[replicates["epsilon"].isin(PI_CHOSEN)].groupby("epsilon"):
        pi_is_right = HIGHER if epsilon else LOWER
        expected = {
            "iid_chosen": (round(1 - PI_CHOSEN[epsilon], 2), -pi_is_right),
            "pi_chosen": (PI_CHOSEN[epsilon], pi_is_right),
            "sep_chosen": (0, LOWER),
            "right_blocks": (1, HIGHER),
            "support_recovered": (1, HIGHER),
        }
        for column, (paper, better) in expected.items():
            yield mean(f"ε = {epsilon:g}: {column}", paper, runs[column], better)


def partitions(replicates: pd.DataFrame) -> Iterator[Line]:
    ari = replicates.groupby(["epsilon", "model"])["ari"].mean().unstack()
    if 0.4 in ari.index:
        for model in MODELS:
            value = ari.loc[0.4, model]
            yield claim(
                f"{model}: almost perfect (ARI above 0.9) at ε = 0.4", f"{value:.2f}", value > 0.9
            )
    plain, dense = ari[["iid", "pi"]].mean(axis=None), ari[["delta", "deltapi"]].mean(axis=None)
    yield claim(
        "Recovery is better without a free density",
        f"{plain:.2f} against {dense:.2f}",
        plain > dense,
    )


def finer_blocks(replicates: pd.DataFrame) -> Iterator[Line]:
    for model, runs in replicates[replicates["epsilon"] == 0.4].groupby("model", sort=False):
        is_alone = runs["companions"] == "none"
        too_few = (runs["n_blocks"][is_alone] < 3).mean()
        yield claim(f"{model}: alone, mostly too few blocks", f"{too_few:.0%}", too_few > 0.5)
        if "delta" in model:
            found = runs.groupby("companions")["right_blocks"].mean()[["none", "90", "all"]]
            evidence = " to ".join(f"{share:.0%}" for share in found)
            rises = found.is_monotonic_increasing and found["all"] > found["none"]
            yield claim(f"{model}: three blocks more often with more networks", evidence, rises)
        else:
            right = runs["right_blocks"][~is_alone]
            yield mean(
                f"{model}: three blocks with other networks", 1, right, HIGHER, paper_runs=150
            )


def sizes(replicates: pd.DataFrame) -> Iterator[Line]:
    columns = {
        "ari_assortative": (HIGHER, 0.005),
        "ari_random": (HIGHER, 0.005),
        "bicl_minus_sep": (NEITHER, 0.5),
    }
    is_sep = replicates["model"] == "sep"
    joint = replicates[~is_sep]
    for (size, model), runs in joint[joint["n_nodes"].isin(SIZES)].groupby(
        ["n_nodes", "model"], sort=False
    ):
        values = SIZES[size][MODELS.index(model)]
        for (column, (better, rounding)), paper in zip(columns.items(), values, strict=True):
            quantity = f"{size} nodes, {model}: {column}"
            yield mean(quantity, paper, runs[column], better, paper_runs=20, rounding=rounding)
    chosen = joint.groupby(["n_nodes", "replicate"])["bicl_minus_sep"].max() > 0
    yield mean("A colSBM is chosen", 0, chosen.astype(int), LOWER, paper_runs=140)
    both = replicates.loc[is_sep, ["ari_assortative", "ari_random"]].min(axis=1)
    yield mean("sep finds both structures (lower ARI)", 1, both, HIGHER, paper_runs=140)
