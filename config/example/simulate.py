"""Write the simulated food webs of the example study: python config/example/simulate.py."""

from pathlib import Path

import numpy as np
import pandas as pd

import colsbm

# The blocks of each habitat, their proportions, and the chance that a row is eaten by a column.
POND = {
    "detritus": (0.08, [0, 0, 0.85, 0.45, 0.10]),
    "alga": (0.37, [0, 0, 0.35, 0.02, 0.00]),
    "grazer": (0.30, [0, 0, 0.00, 0.55, 0.25]),
    "predatory insect": (0.15, [0, 0, 0.00, 0.10, 0.80]),
    "fish": (0.10, [0, 0, 0.00, 0.00, 0.20]),
}
MEADOW = {
    "plant": (0.35, [0, 0.08, 0.75, 0.00]),
    "specialist": (0.30, [0, 0.00, 0.00, 0.95]),
    "omnivore": (0.20, [0, 0.00, 0.50, 0.05]),
    "parasitoid": (0.15, [0, 0.00, 0.70, 0.60]),
}

rng = np.random.default_rng(0)
for habitat, blocks, sizes in (("pond", POND, [48, 60, 42]), ("meadow", MEADOW, [50, 44])):
    proportions, connectivity = zip(*blocks.values(), strict=True)
    names = {f"simulated_{habitat}_{number}": size for number, size in enumerate(sizes, start=1)}
    networks, truth = colsbm.simulate(names, connectivity, proportions, seed=rng)
    for name in networks:
        labels = [f"{list(blocks)[block - 1]} {i}" for i, block in enumerate(truth[name], start=1)]
        table = pd.DataFrame(networks[name].to_dense().astype(int), labels, labels)
        table.to_csv(Path(__file__).with_name(f"{name}.csv"))
