"""Writes simulated_visits.csv, the tutorial's long table. All its species are invented.

In unmown meadows long-tongued visitors keep to deep flowers, and short-tongued ones to open
flowers. In mown meadows they choose less.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

EPITHETS = ("alba", "rubra", "minor", "major", "lutea", "nigra", "verna")
PLANTS = [f"{genus} {each}" for genus in ("Tubiflora", "Planiflora") for each in EPITHETS[:5]]
VISITORS = [f"{genus} {each}" for genus in ("Longirostra", "Brevirostra") for each in EPITHETS]
MEANS = {"unmown": [[5, 0.1], [0.1, 5]], "mown": [[3, 1], [1, 3]]}

rng, rows = np.random.default_rng(0), []
for (number, site), month in product(enumerate("ABCDEFGHIJ"), ("June", "July")):
    treatment = "mown" if number % 2 else "unmown"
    mean = np.kron(MEANS[treatment], np.ones((5, 7))) * rng.lognormal(-0.7, 0.3)
    counts = rng.negative_binomial(1, 1 / (1 + mean))
    rows += [
        (f"meadow {site}", month, treatment, PLANTS[i], VISITORS[j], counts[i, j])
        for i, j in zip(*counts.nonzero(), strict=True)
    ]
columns = ["site", "month", "treatment", "plant", "visitor", "visits"]
pd.DataFrame(rows, columns=columns).to_csv(
    Path(__file__).with_name("simulated_visits.csv"), index=False
)
