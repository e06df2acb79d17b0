"""Run the benchmarks and print them as Markdown tables."""

import argparse
import os
import platform

from benchmarks import (
    inner_loop,
    laws,
    links,
    modules,
    placebos,
    published,
    record,
    search,
    simulated,
    traits,
    treatments,
)
from benchmarks.measure import Suite
from colsbm.errors import ColsbmError
from colsbm.io.tables import cell_text

SUITES: dict[str, Suite] = {
    "startup": inner_loop.startup,
    "scaling": inner_loop.scaling,
    "kernel": inner_loop.kernel,
    "search": record.gaps,
    "record": record.raise_record,
    "planted": search.planted,
    "moves": search.without_each_move,
    "laws": laws.costs,
    "degrees": laws.degree_correction,
    "modules": modules.fits,
    "module-answers": modules.answers,
    "traits": traits.placebos,
    "placebo-degrees": placebos.degrees,
    "placebo-species": placebos.species,
    "placebo-groups": placebos.groups,
    "placebo-structure": placebos.structure,
    "placebo-treatments": treatments.placebos,
    "contrast": treatments.cost,
    "links": links.ranking,
    "prior": links.prior,
    "large": simulated.large,
    "report": simulated.report,
    "many": simulated.many,
    "mangal": published.mangal,
    "pollination": published.pollination,
    "one-large": simulated.one_large,
    "bipartite": published.bipartite,
    "stream": published.stream,
    "mixtures": record.mixtures,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; default all")
    parser.add_argument(
        "--peer-seconds", type=float, default=1800, help="a peer's time limit; 0 skips peers"
    )
    arguments = parser.parse_args()
    if strangers := set(arguments.suites) - SUITES.keys():
        parser.error(f"unknown suite {', '.join(strangers)}")
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n")
        try:
            for index, row in enumerate(SUITES[name](arguments.peer_seconds)):
                if index == 0:
                    print(f"| {' | '.join(row)} |\n{'|---' * len(row)}|")
                print(f"| {' | '.join(map(cell_text, row.values()))} |", flush=True)
        except ColsbmError as error:
            print(f"Not run: {error}")


if __name__ == "__main__":
    main()
