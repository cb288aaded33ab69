"""GGMncv's figures hold the numbers of the results that they draw."""

import numpy as np
import pytest

import pyglasso as pg
from compare.parity import inputs

pyplot = pytest.importorskip("matplotlib.pyplot")
Y = inputs.data(120, 6)
R = np.corrcoef(Y.T)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_the_path_has_a_line_for_each_edge_through_the_chosen_fit():
    fit = pg.ggmncv(R, 120, "scad")
    lines = fit.plot(2, 0.3).collections[0]
    chosen = list(fit.lambda_).index(fit.lambda_min)
    drawn = np.array([line[chosen, 1] for line in lines.get_segments()])
    assert sorted(drawn[drawn != 0]) == pytest.approx(sorted(fit.edges()["weight"]))
    assert (lines.get_linewidth()[0], lines.get_alpha()) == (2, 0.3)


def test_a_fit_without_a_path_draws_its_network():
    texts = pg.ggmncv(R, 120, "scad", store=False).plot().texts
    assert sorted(text.get_text() for text in texts) == list("123456")


@pytest.mark.parametrize("palette", [2, "Set1", ["red", "blue"]])
def test_the_graph_takes_rs_arguments(palette):
    graph = pg.get_graph(pg.inference(pg.ggmncv(R, 120, "scad")))
    ax = graph.plot("circle", "black", "gold", 2, 15, palette, list("uvwxyz"), list("aaabbb"))
    assert sorted(text.get_text() for text in ax.texts) == list("uvwxyz")
    assert {"a", "b"} <= {text.get_text() for text in ax.get_legend().get_texts()}


def test_inclusion_shares_are_drawn_in_falling_order():
    result = pg.boot_eip(Y, samples=10, random_state=0)
    points = result.plot("red", 2).collections[0].get_offsets()
    assert list(points[np.argsort(points[:, 1]), 0]) == sorted(
        result.eip_results["EIP"], reverse=True
    )


def test_penalty_curves_have_a_line_for_each_gamma():
    theta = np.linspace(0, 2, 11)
    lines = pg.penalty_function(theta, "mcp", gamma=[2, 4]).plot().lines
    np.testing.assert_allclose(lines[1].get_ydata(), theta - theta**2 / 8)
    ax = pg.penalty_derivative(theta, lambda_=2).plot()
    assert len(ax.lines) == 2
    assert ax.get_ylim()[1] == pytest.approx(2, rel=0.05)
    with pytest.raises(pg.InputError, match="vector"):
        pg.penalty_derivative(R, gamma=0.1).plot()
