"""The experiment on how well each model finds hidden links again."""

from __future__ import annotations

from collections.abc import Iterator

from colsbm.lazy import pd
from colsbm.study.definition.schema import Config
from colsbm.study.topics.base import Chapter, Product, Topic, counted, listed, spanning
from colsbm.study.topics.findings import Findings

EXPERIMENTS = {
    "missing_links": "turned {} of the links into absences",
    "missing_dyads": "marked {} of the pairs of species as unobserved",
}


def replicates_file(collection: Config) -> str:
    return f"tables/{collection['name']}/prediction_replicates.csv"


def products(collection: Config) -> Iterator[Product]:
    if not collection["prediction"]:
        return
    replicates = [replicates_file(collection)]
    yield Product(
        "prediction",
        "Finding hidden links again",
        "In one network at a time, links were turned into absences, or pairs of species were "
        "marked as unobserved. AUC is the chance that a model ranks a hidden link above a pair "
        "without a link, so 0.5 is a guess. Lines are means over replicates, and bands are two "
        "standard errors.",
        replicates,
        figure="plots.prediction",
    )
    yield Product(
        "prediction_summary",
        "Mean AUC",
        "The mean over networks and replicates, by the fraction of the network that was hidden.",
        replicates,
        summary,
        place="folded",
    )


def summary(replicates: pd.DataFrame) -> pd.DataFrame:
    means = replicates.groupby(["experiment", "fraction", "model"], sort=False)["auc"].mean()
    return means.unstack(sort=False).rename_axis(columns=None).reset_index()


def chapter(findings: Findings) -> Chapter:
    done = findings.file(replicates_file(findings.config))
    shares = spanning(done["fraction"], ".0%")
    changes = [EXPERIMENTS[each].format(shares) for each in done["experiment"].unique()]
    sentence = (
        f"To see how well the models predict, we {' or '.join(changes)}, in one network at a time. "
        f"We then refitted {listed(done['model'].unique())} from scratch and scored the hidden "
        f"cells by ROC AUC, in {counted(done['replicate'].nunique(), 'replicate')}."
    )
    return Chapter(methods=[sentence])


TOPIC = Topic("prediction", "How well the models predict", products, chapter, is_slow=True)
