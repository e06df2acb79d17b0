"""A methods paragraph made from the settings that were used, and the works to cite."""

from colsbm.model.variants import model_title
from colsbm.results.fit import Fit
from colsbm.study.report.answers import Findings

METHOD = (
    "Chabert-Liddell, Barbillon and Donnet. Learning common structures in a collection of "
    "networks. An application to food webs. arXiv:2206.00560."
)
BIPARTITE_METHOD = (
    "Lacoste, Barbillon and Donnet. Common structure discovery in collections of bipartite "
    "networks: application to pollination systems. arXiv:2512.01716."
)
LAWS = {
    "bernoulli": "Links were modelled as presences (Bernoulli)",
    "poisson": "Counts were modelled as Poisson",
    "negative_binomial": "Counts were modelled as negative binomial, with one estimated size",
    "tweedie": "Weights were modelled as Tweedie, with a power of 1.5 and one estimated dispersion",
}
TERMS = {
    "row": "the row's {}",
    "column": "the column's {}",
    "difference": "the column's less the row's {}",
    "distance": "the absolute difference in {}",
    "log_ratio": "the log ratio of the column's to the row's {}",
    "same": "sharing {}",
    "network": "the network's {}",
    "offset": "an offset for {}",
    "network_offset": "an offset for the network's {}",
}


def methods_paragraph(findings: Findings) -> str:
    return " ".join([*_data(findings), *_models(findings), *_checks(findings), *_further(findings)])


def works_to_cite(findings: Findings) -> list[str]:
    networks, config = findings.comparison.networks, findings.config
    works = [METHOD] + [BIPARTITE_METHOD] * networks.bipartite
    about = [{key.casefold(): value for key, value in each.metadata} for each in networks.networks]
    data = [config["citation"]] if "citation" in config else []
    data += [each[key] for each in about for key in ("citation", "reference") if key in each]
    data += [f"doi:{each['doi']}" for each in about if "doi" in each]
    if "mangal" in config or any("network_id" in each and "dataset_id" in each for each in about):
        data.append("The Mangal database of ecological networks, mangal.io.")
    return works + (
        [f"Data: {each}" for each in dict.fromkeys(data)]
        or [f"The data of “{config['title']}”: give their source under the config's key citation."]
    )


def _data(findings: Findings) -> list[str]:
    networks, reading = findings.comparison.networks, findings.config["read"]
    nodes = [each.n_nodes for each in networks.networks]
    size = f"{min(nodes)} to {max(nodes)}" if min(nodes) < max(nodes) else nodes[0]
    sentences = [
        f"We analysed {len(networks)} {networks.kind} network{'s' * (len(networks) > 1)} of "
        f"{size} nodes, with {sum(each.n_links for each in networks.networks):,} links in all."
    ]
    sentences += ["Weights were reduced to presences."] * bool(reading.get("binarise"))
    if dropped := reading.get("drop_nodes"):
        sentences.append(
            "We left out the nodes "
            f"{dropped if isinstance(dropped, str) else ', '.join(map(str, dropped))}."
        )
    if loops := sum(each.self_loops for each in networks.networks):
        sentences.append(f"Self-loops ({loops}) were dropped.")
    if networks.skipped:
        sentences.append(f"Unreadable inputs ({len(networks.skipped)}) were skipped.")
    return sentences


def _models(findings: Findings) -> list[str]:
    comparison, best = findings.comparison, findings.comparison.best
    recorded, settings = best.provenance, best.provenance["settings"]
    source = (
        "Chabert-Liddell et al., arXiv:2206.00560"
        + "; Lacoste et al., arXiv:2512.01716" * best.networks.bipartite
    )
    models = ", ".join(map(model_title, comparison.fits))
    sentences = [
        f"We fitted stochastic block models for collections of networks (colSBM; {source}) by "
        f"variational EM, with colsbm {recorded['versions']['colsbm']} (seed {recorded['seed']}, "
        f"effort {settings['effort']:g}).",
        f"{LAWS[best.distribution]}.",
    ]
    if settings.get("degree_corrected"):
        sentences.append("Each node had its own activity, with a gamma prior (degree correction).")
    if covariates := settings.get("covariates"):
        listed = "; ".join(f"{name} ({_term(each)})" for name, each in covariates.items())
        link = "complementary log-log" if best.distribution == "bernoulli" else "log"
        sentences.append(
            f"Covariates entered through a {link} link, a missing value counting as the mean: "
            f"{listed}."
        )
    spans = [
        f"{span[0]} to {span[1]}" if span[0] < span[1] else str(span[0])
        for span in settings["n_blocks"]
        if span
    ]
    blocks = (
        f"The number of blocks was set to {' by '.join(spans)}."
        if spans
        else "The number of blocks was chosen by BIC-L."
    )
    chosen = (
        f"The models {models} were compared by BIC-L, and {model_title(best.model)} was best."
        if len(comparison.fits) > 1
        else f"The model was {models}."
    )
    sentences += [blocks, chosen]
    if isinstance(best, Fit) and best.dispersion:
        sentences.append(f"Its dispersion parameter was {best.dispersion:.3g}.")
    return sentences


def _term(source: dict[str, object] | str) -> str:
    if isinstance(source, str):
        return "given for each dyad"
    kind = next(key for key in source if key != "log")
    titles = source[kind]
    traits = " and ".join(filter(None, titles)) if isinstance(titles, list) else titles
    return TERMS[kind].format(
        f"log {traits}" if source.get("log") and kind != "log_ratio" else traits
    )


def _checks(findings: Findings) -> list[str]:
    if not findings.checks:
        return []
    check, sentences = findings.checks[0], []
    if len(check.evidence) > 1:
        sentences.append(
            "Each network's gain from joining the others was measured against fitting it alone."
        )
    if len(check.null):
        sentences.append(
            f"The fit was compared with {len(check.null) - 1} shuffles that keep every node's "
            "degrees, under the same search."
        )
    sentences.append(
        f"The stability of roles was taken from {len(check.agreement['bicl'])} independent "
        "searches on data thinned by 5%, and observed statistics were compared with "
        f"{check.provenance['simulations']} simulations of each network."
    )
    return sentences + [f"For its size, the check {'; '.join(check.left_out)}."] * bool(
        check.left_out
    )


def _further(findings: Findings) -> list[str]:
    sentences = []
    for free in findings.partitions[:1]:
        settings = free.provenance["settings"]
        how = (
            "an exhaustive search"
            if settings["exhaustive"]
            else "recursive splits" + ", refined by moving networks" * settings["refine"]
        )
        sentences.append(
            f"Networks were grouped under the {model_title(free.model)} by {how}, to maximise the "
            "summed BIC-L."
        )
    if findings.ranking:
        sentences.append(
            "Absent links were ranked by a logistic regression on block-model predictions, "
            "degrees, short paths, records in other networks and any traits. It was trained on "
            "hidden links, and validated on a separate fifth of the links, in "
            f"{(folds := findings.ranking.provenance['folds'])} repeat{'s' * (folds > 1)}."
        )
    if columns := findings.config["relate"]:
        sentences.append(
            f"Block shares were related to {', '.join(columns)} by Spearman's correlation, with "
            "9,999 permutations."
        )
    return sentences
