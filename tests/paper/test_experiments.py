"""The simulation scenarios, and their comparison with the paper."""

import itertools

import numpy as np
import pandas as pd
import pytest

from colsbm.paper import outcomes, scenarios
from colsbm.paper.reproduction import reproduction_table


@pytest.mark.parametrize(
    ("scenario", "value", "expected"),
    [
        ("accuracy", 0.24, {"right_blocks": 1, "support_recovered": 1, "joint_ari": 1, "rmse": 0}),
        ("accuracy", 0, {"fewer_blocks": 1, "pi_beats_iid": 0, "mean_ari": 0}),
        ("proportions", 0.28, {"pi_chosen": 1, "right_blocks": 1}),
        ("partitions", 0.4, {"ari": 1, "search_missed": 0}),
        ("finer_blocks", 0.4, {"search_missed": 0}),
        ("sizes", 160, {"ari_assortative": 1}),
    ],
)
def test_scenarios_recover_a_clear_truth(scenario, value, expected):
    rows = pd.DataFrame(scenarios.run_replicate(scenario, value, 1, 0, 0.25))
    assert rows[list(expected)].median().to_dict() == pytest.approx(expected, abs=0.05)
    table = reproduction_table({f"simulations.{scenario}": rows})
    assert len(table)
    assert set(table["outcome"]) <= {"agrees", "better", "differs"}


def test_outcomes_allow_for_monte_carlo_error():
    def outcome(paper, successes, better):
        return outcomes.mean(
            "", paper, pd.Series(np.arange(30) < successes).astype(int), better
        ).outcome

    assert outcome(0.5, 19, outcomes.HIGHER) == outcome(1, 30, outcomes.HIGHER) == "agrees"
    for successes, better in itertools.product((2, 28), (outcomes.HIGHER, outcomes.LOWER)):
        assert outcome(0.5, successes, better) == (
            "better" if (successes - 15) * better > 0 else "differs"
        )
