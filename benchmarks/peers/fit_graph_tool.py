"""Fit a plain SBM with graph-tool: python3 fit_graph_tool.py request.json answer.json."""

import json
import sys
import time
from pathlib import Path

import graph_tool
from graph_tool.inference import minimize_blockmodel_dl

request = json.loads(Path(sys.argv[1]).read_text())
graph = graph_tool.Graph(directed=True)
graph.add_vertex(request["nodes"])
graph.add_edge_list(request["links"])
graph_tool.seed_rng(1)

start = time.process_time()
state = minimize_blockmodel_dl(
    graph,
    state_args={"deg_corr": False},
    multilevel_mcmc_args={"B_min": request["blocks"], "B_max": request["blocks"]},
)
answer = {"cpu_seconds": time.process_time() - start, "blocks": state.get_blocks().a.tolist()}
Path(sys.argv[2]).write_text(json.dumps(answer))
