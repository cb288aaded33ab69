"""``pyglasso compare`` as a gate: its exit status and its files."""

import json
import tomllib
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import r_bridge
from compare.parity import inputs
from pyglasso.cli import main


@pytest.fixture(autouse=True)
def _entry_point(monkeypatch):
    """Register the command as pyproject.toml does, whether or not the checkout is installed."""
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    group = "pyglasso.commands"
    entries = [metadata.EntryPoint(*item, group) for item in project["entry-points"][group].items()]
    installed = metadata.entry_points
    monkeypatch.setattr(
        metadata,
        "entry_points",
        lambda **by: entries if by == {"group": group} else installed(**by),
    )


@pytest.fixture
def wine(tmp_path):
    inputs.bundled("wine").to_csv(tmp_path / "wine.csv", index=False)
    return str(tmp_path / "wine.csv")


@pytest.mark.r("glasso")
def test_agreement_exits_0_and_writes_each_format(wine, tmp_path, capsys):
    outs = [f"--out={tmp_path}/report.{kind}" for kind in ("json", "html", "csv")]
    settings = ["--set", "penalize.diagonal=FALSE", "--set", "zero=[[1, 13]]", "--set", "thr=1e-6"]
    assert main(["compare", wine, "--function", "glasso", "--rho", "0.2", *settings, *outs]) == 0
    assert "pyglasso and R agree" in capsys.readouterr().out
    assert json.loads((tmp_path / "report.json").read_text())["call"] == (
        "glasso(s=<13 x 13>, rho=0.2, zero=[[1, 13]], thr=1e-06, penalize_diagonal=False)"
    )
    assert (tmp_path / "report.html").read_text().startswith("<!DOCTYPE html>")
    assert (tmp_path / "report.csv").read_text().startswith("name,python,r,")


@pytest.mark.r("glasso")
def test_disagreement_exits_1(wine, capsys):
    assert main(["compare", wine, "--tolerance", "1e-12"]) == 1
    printed = capsys.readouterr().out
    assert "pyglasso and R disagree" in printed
    assert "rho=0.086" in printed


@pytest.mark.r("qgraph")
def test_the_number_of_rows_is_passed_on(wine, capsys):
    settings = ["--set", "nlambda=5", "--set", "lambda.min.ratio=0.2", "--repeats", "1"]
    assert main(["compare", wine, "--function", "EBICglasso", *settings]) == 0
    assert "n=178" in capsys.readouterr().out


def test_a_silent_r_is_not_mistaken_for_disagreement(wine, monkeypatch, capsys):
    def hang(*args, **kwargs):
        raise r_bridge.RTimeoutError("R gave no answer")

    monkeypatch.setattr("r_bridge.comparison.reference", hang)
    assert main(["compare", wine]) == 3
    assert "R gave no answer" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--function", "lasso"], "'glassoFast'"),
        (["--set", "thr"], "NAME=VALUE"),
        (["--set", "lambda=1"], "Its arguments are s, rho"),
        (["--set", "timeout=1"], "Use --timeout"),
        (["--set", "rho=1", "--lam", "1"], "Give it once"),
        (["--out", "report.pdf"], "must end in .html"),
        (["--function", "EBICglasso", "--lam", "1"], "takes no penalty"),
        (["--tolerance", "-1"], "tolerance must be"),
    ],
)
def test_bad_input_exits_2_with_one_message(wine, capsys, options, message):
    assert main(["compare", wine, *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("function", "message"), [("EBICglasso", "-n"), ("huge", "observations")])
def test_a_covariance_is_not_enough_for_every_function(tmp_path, capsys, function, message):
    np.save(tmp_path / "S.npy", inputs.correlation())
    assert main(["compare", str(tmp_path / "S.npy"), "--covariance", "--function", function]) == 2
    assert message in capsys.readouterr().err
