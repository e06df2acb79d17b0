"""Each number and claim of the paper, beside ours. The paper's values appear nowhere else."""

from typing import Any

import pandas as pd

from colsbm.paper import food_webs, simulations
from colsbm.paper.outcomes import Line


def reproduction_table(results: dict[str, Any]) -> pd.DataFrame:
    """`results` has keys such as "stream_webs.pi". What a study lacks is left out."""

    def under(prefix: str) -> dict[str, Any]:
        return {
            key.partition(".")[2]: each for key, each in results.items() if key.startswith(prefix)
        }

    sections = {
        "Stream webs": food_webs.stream_webs(under("stream_webs")),
        "Prediction": food_webs.prediction(results.get("stream_webs.prediction")),
        "Mangal webs": food_webs.mangal_webs(under("mangal_webs")),
    }
    for name, replicates in under("simulations").items():
        sections[f"Simulated: {name.replace('_', ' ')}"] = getattr(simulations, name)(replicates)
    rows = [(section, *line) for section, lines in sections.items() for line in lines]
    return pd.DataFrame(rows, columns=["section", *Line._fields])
