"""Configs, and the files that must stay in step with the code."""

import re
import tomllib
from dataclasses import fields

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import colsbm
from colsbm import ColsbmError
from colsbm.readers.options import ReadOptions
from colsbm.study.definition.config import load_study, read_config
from colsbm.study.definition.schema import schema
from colsbm.study.topics.plan import plan_products
from tests.conftest import ROOT

WEBS = "collections:\n  webs:\n    files: a.csv\n"


def load(path):
    return load_study(read_config(path), [path])


@pytest.fixture
def load_text(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "a.csv").touch()
        (tmp_path / "my.yaml").write_text(text, encoding=encoding)
        return load(tmp_path / "my.yaml")

    return loaded


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1\n" + WEBS, "the top level: Unknown key 'sead'. Did you mean 'seed'"),
        (
            WEBS + "    partition: {n_group: 2}",
            "collections.webs.partition: .*Did you mean 'n_groups'",
        ),
        (WEBS + "    read: {binarize: true}", "collections.webs: .*Did you mean 'binarise'"),
        (WEBS + "    models: [idd]", "Did you mean 'iid'"),
        (WEBS + "    distribution: poison", "Did you mean 'poisson'"),
        (WEBS + "    n_blocks: [5, 2]", "n_blocks"),
        (WEBS + "    prediction: {fractions: [10]}", "prediction.fractions.0: 10"),
        (WEBS + "    mangal: {ids: [1]}", "exactly one of"),
        (WEBS + "    files: b.csv", "line 4: .*files is set twice"),
        (WEBS.replace("a.csv", "b.csv"), "b.csv does not exist"),
        ("study: ../up\n" + WEBS, "becomes a folder"),
        ("simulations: {scenarios: {size: false}}", "Did you mean 'sizes'"),
        ("seed: [1\n", "line 2: it is not valid YAML"),
        ("a: &a [*a]", "aliases"),
        ("seed: 1", "nothing to do"),
        ("", "no keys"),
    ],
)
def test_faults_are_named(load_text, text, message):
    with pytest.raises(ColsbmError, match=f"my.yaml: .*{message}"):
        load_text(text)


@pytest.mark.filterwarnings("ignore:.*is not UTF-8")
def test_defaults_paths_and_encodings(load_text, tmp_path):
    for encoding in ("utf-8", "utf-16", "cp1252"):
        study = load_text("title: Rivière\n" + WEBS + "    partition: true", encoding)
        assert (study["study"], study["title"], list(study["collections"])) == (
            "my",
            "Rivière",
            ["webs"],
        )
        webs = study["collections"]["webs"]
        assert (webs["files"], webs["partition"]["model"], webs["prediction"]) == (
            [str(tmp_path / "a.csv")],
            "pi",
            False,
        )


def test_replicate_counts(load_text):
    def counts(text):
        return [each["replicates"] for each in load_text(text)["simulations"]["scenarios"].values()]

    assert counts("simulations: true") == [30, 30, 30, 30, 20]
    assert counts(
        "simulations: {replicates: 2, scenarios: {accuracy: {replicates: 5}, partitions: false}}"
    ) == [5, 2, 2, 2]


def test_shipped_configs_are_valid_and_give_every_product_a_caption():
    names = (
        "config",
        "paper",
        "mangal_live",
        "pollination",
        "body_mass",
        "hummingbirds",
        "seychelles",
    )
    studies = [load(ROOT / f"config/{name}.yaml") for name in names]
    products = [product for study in studies for product in plan_products(study)]
    assert all(each.caption.endswith(".") for each in products)
    assert len(studies[2]["collections"]["mangal"]["mangal"]["ids"]) == 67


def test_the_docs_cover_every_key_option_and_name():
    def keys(node):
        children = node.values() if isinstance(node, dict) else ()
        own = set(node.get("properties", ())) if children else set()
        return own.union(*map(keys, children))

    def words(path):
        return set(
            re.findall(
                r"\w+",
                " ".join(re.findall(r"`([^`\n]+)`", (ROOT / path).read_text(encoding="utf-8"))),
            )
        )

    assert keys(schema()) <= words("config/README.md")
    assert {option.name for option in fields(ReadOptions)} <= words("docs/reading.md")
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert set(colsbm.__all__) <= set(re.findall(r":: colsbm[\w.]*\.(\w+)", reference))
    assert all(getattr(colsbm, name) for name in colsbm.__all__)


def test_environments_and_pins_follow_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed, extras = (
        [f"python{project['requires-python']}", *project["dependencies"]],
        project["optional-dependencies"],
    )

    def conda(path):
        return yaml.safe_load((ROOT / path).read_text())["dependencies"]

    assert conda("workflow/envs/colsbm.yaml") == needed
    assert conda("environment.yml") == [*needed, *extras["slurm"], "pip", {"pip": ["-e ."]}]
    pins = dict(re.findall(r"(?m)^([\w.-]+)==(\S+)", (ROOT / "constraints.txt").read_text()))
    for requirement in map(Requirement, needed[1:] + extras["slurm"] + extras["dev"]):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
