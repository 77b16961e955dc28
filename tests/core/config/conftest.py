import pytest
import yaml

LAB = {
    "lab.yaml": "defaults: [config, {override model: svm}, _self_]\nseed: 7",
    "data/pilot.yaml": "defaults: [table, _self_]\npath: ${oc.env:LAB_DATA,data}/pilot.csv",
    "window/tiled.yaml": "defaults: [default, _self_]\nname: tiled\nstride: ${.size}",
    "features/small.yaml": "name: small\nsets: [base, temporal]",
    "model/stiff.yaml": "defaults: [svm, _self_]\nC: 1e2",
    "model/long.yaml": (
        "defaults: [svm, _self_, {override /window@_global_.window: tiled}]\nname: long"
    ),
    "model/tree.yaml": "name: tree\n_target_: sklearn.tree.DecisionTreeClassifier\nmax_depth: 2",
    "split/two.yaml": "defaults: [kfold, _self_]\nfolds: 2",
    "experiment/half.yaml": (
        "# @package _global_\nwindow: {size: 60, max_gap: '${window.size}'}\n"
        "out: runs/${model.name}-${window.size}-${now:%Y}"
    ),
    "experiment/reseeded.yaml": "# @package _global_\ndefaults: [routing, _self_]\nseed: 3",
    "site/north.yaml": "# @package _global_\ndata: {drop: [run]}",
}


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """A user's config folder."""
    folder = tmp_path_factory.mktemp("lab é, (1)")
    for name, text in LAB.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture
def show(command, tmp_path):
    """The config that `hrclass run --show` prints. `file` is the text of an experiment."""

    def run(*words, file=None, flag="--show"):
        if file is not None:
            (tmp_path / "mine.yaml").write_text(file, "utf-8")
            words = ("experiment=mine.yaml", *words)
        status, out, err = command("run", *flag.split(), *words)
        assert (status, err) == (0, "")
        configs = list(yaml.safe_load_all(out))
        return configs if "-m" in words else configs[0]

    return run
