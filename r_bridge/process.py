"""The one R process: started on first use, shared by all threads, replaced when it fails."""

from __future__ import annotations

import atexit
import contextlib
import os
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import IO

from r_bridge import child
from r_bridge.errors import RCrashError, RTimeoutError, RUnavailableError

_START_SECONDS = 300.0


class _Child:
    """A running child, with a private folder for its console log and R's temporary files."""

    def __init__(self) -> None:
        self.folder = tempfile.mkdtemp(prefix="r_bridge-")
        log = Path(self.folder) / "console"
        with log.open("ab") as console:
            self.process = subprocess.Popen(
                [sys.executable, "-P", child.__file__, self.folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=console,
                env=os.environ | {"TMPDIR": self.folder, "GFORTRAN_UNBUFFERED_PRECONNECTED": "y"},
            )
        self.console = log.open("rb")

    def exchange(self, request: bytes | None, timeout: float | None) -> bytes | None:
        """Send a request and wait for the reply; None if the child dies first.

        A helper thread does the blocking, so the wait can time out or be interrupted.
        """
        replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        pipes = (self.process.stdin, self.process.stdout)
        threading.Thread(target=_converse, args=(*pipes, request, replies), daemon=True).start()
        try:
            return replies.get(timeout=timeout)
        except queue.Empty:
            raise RTimeoutError(
                f"R gave no answer within {timeout:g} s and was stopped. "
                "Pass a larger `timeout` to wait longer."
            ) from None

    def printed(self) -> str:
        """What R has printed since this was last asked."""
        return self.console.read().decode(errors="replace")

    def last_words(self) -> str:
        """How the child ended, for an error message."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(2)
        printed = self.printed().strip()[-500:]
        return f"exit status {self.process.returncode}" + (f"; {printed}" if printed else "")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.process.stdin, self.process.stdout, self.console):
            with contextlib.suppress(OSError):
                if stream is not None:
                    stream.close()
        shutil.rmtree(self.folder, ignore_errors=True)


def _converse(
    inward: IO[bytes],
    outward: IO[bytes],
    request: bytes | None,
    replies: queue.SimpleQueue[bytes | None],
) -> None:
    reply = None
    try:
        with contextlib.suppress(OSError, ValueError):  # the pipe broke, or was closed
            if request is not None:
                child.send(inward, request)
            reply = child.receive(outward)
    finally:
        replies.put(reply)


class RProcess:
    """Sends requests to the child one at a time, starting it when there is none."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._child: _Child | None = None
        self._inherited: list[_Child | None] = []

    def request(self, message: bytes, timeout: float | None) -> tuple[bytes, str]:
        """R's reply and what it printed. `timeout` counts neither queueing nor start-up."""
        with self._lock:
            try:
                running = self._running()
                reply = running.exchange(message, timeout)
                if reply is None:
                    raise RCrashError(
                        f"R died during the call ({running.last_words()}). "
                        "The next call starts a new R."
                    )
                return reply, running.printed()
            except BaseException:  # Ctrl-C too: R would go on computing an unwanted answer
                self.stop()
                raise

    def stop(self) -> None:
        """End the child, if there is one. A call in progress raises `RCrashError`."""
        if (running := self._child) is not None:
            running.process.kill()
        with self._lock:
            running, self._child = self._child, None
            if running is not None:
                running.stop()

    def disown(self) -> None:
        """After a fork, leave the parent's R alone; this process starts its own."""
        self._inherited.append(self._child)  # kept, so that no finaliser touches it
        self._lock, self._child = threading.RLock(), None

    def _running(self) -> _Child:
        if self._child is not None and self._child.process.poll() is None:
            return self._child
        self.stop()
        self._child = started = _Child()
        problem = started.exchange(None, _START_SECONDS)
        if problem is None:
            raise RUnavailableError(
                f"R died while starting ({started.last_words()}). rpy2 probably does not fit "
                f"this version of R. {child.INSTALL_RPY2}"
            )
        if problem:
            raise RUnavailableError(problem.decode())
        started.printed()
        return started


R = RProcess()
atexit.register(R.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=R.disown)
