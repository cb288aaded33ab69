"""The machinery of compare/: tables, timers, records and the runner."""

import dataclasses
import itertools
import time

import numpy as np
import pytest

from compare import runner, timing
from compare.datasets import DataMissingError
from compare.parity import Case, grid, inputs, record, store
from compare.runner import Table
from r_bridge import Call, RTimeoutError
from r_bridge.from_r import from_r
from r_bridge.to_r import to_r

CASE = Case("defaults", Call("glasso", inputs.covariance(), 0.1))


def test_a_table_is_aligned_markdown():
    table = Table("Times", ["input", "seconds", "same"], notes=["A note."])
    table.add("a|b", 1 / 3, True)
    table.add("c", 12345.6, None)
    assert str(table).splitlines() == [
        "## Times",
        "",
        "| input | seconds | same |",
        "| ----- | ------: | ---- |",
        r"| a\|b  |  0.3333 | yes  |",
        "| c     |   12346 |      |",
        "",
        "A note.",
    ]
    with pytest.raises(ValueError, match="3 columns"):
        table.add(1)


@pytest.mark.parametrize(
    ("durations", "repeats", "runs"),
    [([30, 1, 1, 1], 3, (30, 1, 1)), ([30, 9, 9], 3, (30, 9)), ([30, 1], 1, (30,))],
)
def test_a_first_run_that_compiles_does_not_set_the_time(monkeypatch, durations, repeats, runs):
    ticks = itertools.chain.from_iterable((0, duration) for duration in durations)
    monkeypatch.setattr("r_bridge.timing.perf_counter", lambda: next(ticks))
    timed = timing.best_time(lambda: "value", repeats=repeats, budget=2)
    assert (timed.value, timed.runs, timed.seconds) == ("value", runs, min(runs))


@pytest.mark.r
def test_r_code_is_timed_repeated_and_stopped():
    timed = timing.time_r_code("Sys.sleep(0.02); x", x=1, limit=600, repeats=2, budget=600)
    assert (timed.value, len(timed.runs)) == (1, 2)
    assert timed.seconds >= 0.02
    with pytest.raises(RTimeoutError):
        timing.time_r_code("repeat {}", limit=0.1)


def test_a_python_peer_can_be_timed_and_stopped():
    assert timing.time_apart(sum, [1, 2], limit=600).value == 3
    with pytest.raises(TimeoutError):
        timing.time_apart(time.sleep, 600, limit=0.1)


@pytest.fixture
def records(monkeypatch, tmp_path):
    monkeypatch.setattr(store, "FOLDER", tmp_path)
    return tmp_path


@pytest.mark.usefixtures("records")
def test_a_record_keeps_nine_digits_and_what_is_not_finite():
    numbers = np.array([[np.pi, np.nan], [np.inf, -np.inf]])
    store.save("glasso", {}, [(CASE, to_r({"x": numbers, "ok": True, "text": "é", "no": None}))])
    back = from_r(store.load(CASE))
    np.testing.assert_allclose(back.pop("x"), numbers, rtol=2e-9)
    assert back == {"ok": True, "text": "é", "no": None}


@pytest.mark.parametrize(
    "changed",
    [
        dataclasses.replace(CASE, label="new"),
        dataclasses.replace(CASE, call=Call("glasso", inputs.covariance(), 0.2)),
        dataclasses.replace(CASE, call=Call("glasso", inputs.covariance()[::-1, ::-1], 0.1)),
    ],
)
def test_a_case_that_changed_since_its_record_is_noticed(changed):
    assert store.load(CASE).type == "list"
    with pytest.raises(store.StaleRecordError, match=r"compare\.parity\.record glasso"):
        store.load(changed)


@pytest.mark.r("glasso")
def test_the_recorder_writes_the_call_and_the_versions(records):
    assert record.record(["glasso"]) == 0
    text = (records / "glasso.json").read_text()
    assert '"R": "4.' in text
    assert "glasso(s=<8 x 8>, rho=0.1)" in text
    assert grid.check(CASE, store.load(CASE)).agree


def test_the_grid_fails_on_a_wrong_expectation_and_lists_what_it_leaves_out(monkeypatch):
    cases = [CASE]
    monkeypatch.setattr(grid, "all_cases", lambda: cases)
    monkeypatch.setattr(grid, "available", lambda name: {name: None})
    (table,) = [table for table in grid.run(quick=True) if table.rows]
    assert not table.failed
    assert "glasso(nobs)" in table.notes[0]
    cases[0] = dataclasses.replace(CASE, differs="no reason")
    assert any(table.failed for table in grid.run(quick=True))


@pytest.mark.parametrize("package", ["glasso", "glassoFast", "QUIC"])
def test_every_argument_has_a_case(package):
    assert grid.unexercised(package) == []


def test_one_report_holds_every_script_whatever_becomes_of_each(monkeypatch, tmp_path):
    def no_data(quick):
        raise DataMissingError("no data here")

    scripts = {
        "speed.broken": lambda quick: 1 / 0,
        "speed.fine": lambda quick: [Table("Fine", ["quick"], [[quick]])],
        "papers.absent": no_data,
    }
    monkeypatch.setattr(runner, "scripts", lambda: list(scripts))
    monkeypatch.setattr(runner, "_imported", scripts.get)
    out = tmp_path / "report.md"
    assert runner.run_all(["--quick", "--out", str(out)]) == 1
    for expected in ("ZeroDivisionError", "| yes", "Skipped: no data here", "numpy"):
        assert expected in out.read_text()
    assert runner.run_all(["papers", "speed.fine", "--out", str(out)]) == 0


@pytest.mark.parametrize("name", runner.scripts())
def test_every_script_can_be_loaded(name):
    assert callable(__import__(f"compare.{name}", fromlist=["run"]).run)
