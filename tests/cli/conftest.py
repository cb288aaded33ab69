import io
import warnings
from typing import NamedTuple

import pandas as pd
import pytest

from pyglasso.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def edges(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder. Its words are split at spaces, or given one by one."""
    monkeypatch.chdir(tmp_path)

    def run(line, *words):
        with warnings.catch_warnings(action="default"):
            status = main([*line.split(), *map(str, words)])
        return Outcome(status, *capsys.readouterr())

    return run
