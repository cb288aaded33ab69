"""The runner on a real Dask cluster: two worker processes on loopback, with no dashboard."""

import functools
import os

import joblib
import numpy as np
import pytest

from pyglasso import resampling
from pyglasso.covariance import correlation
from pyglasso.selection import select
from tests.selection.test_select import model

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.filterwarnings("ignore::pyglasso.selection.GridEdgeWarning")

X = np.random.default_rng(0).standard_normal((200, 12)).cumsum(axis=1)


@pytest.fixture(scope="module")
def client():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=50,
        ) as cluster,
        distributed.Client(cluster) as connected,
    ):
        yield connected


@pytest.fixture
def on_dask(client):
    client.wait_for_workers(2)
    return functools.partial(joblib.parallel_config, backend="dask")


class Parcel:
    """Data that notes each process in which it arrives."""

    def __init__(self, data, log):
        self.data, self.log = data, log

    def __setstate__(self, state):
        vars(self).update(state)
        with open(self.log, "a") as log:
            print(os.getpid(), file=log)


def where(item, parcel):
    return os.getpid()


def correlate_or_die(rows, data, fatal, marker):
    if np.array_equal(rows, fatal) and not (marker and marker.exists()):
        if marker:
            marker.touch()
        os._exit(1)
    return correlation(data[rows])


def test_the_data_reaches_each_worker_once(on_dask, tmp_path):
    log = tmp_path / "arrivals"
    with on_dask():
        workers = set(resampling.run(where, range(200), Parcel(X, log)).values)
    arrivals = [int(pid) for pid in log.read_text().split()]
    assert os.getpid() not in workers
    assert [arrivals.count(pid) for pid in workers] == [1] * len(workers)


@pytest.mark.parametrize("criterion", ["cv", "stars"])
def test_folds_and_subsamples_give_the_serial_result(on_dask, criterion):
    arguments = model, X, [0.9, 0.5, 0.1, 0.01], criterion
    serial = select(*arguments, random_state=0)
    with on_dask():
        spread = select(*arguments, random_state=0)
    assert np.array_equal(spread.scores, serial.scores)
    assert np.array_equal(spread.fit.precision, serial.fit.precision)


def test_a_worker_killed_part_way_changes_nothing(on_dask, tmp_path):
    draws = list(resampling.bootstraps(len(X), 60, 0))
    marker = tmp_path / "killed"
    with on_dask():
        outcome = resampling.run(correlate_or_die, draws, X, draws[30], marker, add=np.add)
    assert marker.exists()
    assert not outcome.failures
    assert np.array_equal(outcome.total, sum(correlation(X[rows]) for rows in draws))


def test_a_task_that_kills_every_worker_is_an_error_and_not_a_hang(on_dask):
    draws = list(resampling.permutations(len(X), 4, 0))
    with on_dask(), pytest.raises(distributed.KilledWorker):
        resampling.run(correlate_or_die, draws, X, draws[0], None)
