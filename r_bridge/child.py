"""The child process: embeds R through rpy2 and answers requests until its parent goes.

It is run as a script and imports nothing from the project. Each message, in either
direction, is an eight-byte length and that many bytes. The first one out is empty when
R is ready, and otherwise says what to install.
"""

from __future__ import annotations

import os
import queue
import shutil
import signal
import sys
import threading
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

INSTALL_R = (
    "Install R 4 (Debian and Ubuntu: `apt install r-base`) and put it on PATH, or set R_HOME."
)
INSTALL_RPY2 = "With R on PATH, run `pip install 'pyglasso[r]'`."


def send(stream: IO[bytes], message: bytes) -> None:
    """Write one message."""
    stream.write(len(message).to_bytes(8, "big"))
    stream.write(message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """Read one message; None when the other side has gone."""
    header = stream.read(8)
    if len(header) < 8:
        return None
    size = int.from_bytes(header, "big")
    message = stream.read(size)
    return message if len(message) == size else None


def _missing() -> str:
    home = os.environ.get("R_HOME")
    problems = []
    if home and not (Path(home) / "library" / "base").is_dir():
        problems.append(f"R_HOME is {home}, where there is no R. {INSTALL_R}")
    elif not home and os.name != "nt" and not shutil.which("R"):
        problems.append(f"R was not found. {INSTALL_R}")
    if find_spec("rpy2") is None:
        problems.append(f"rpy2 is not installed. {INSTALL_RPY2}")
    return " ".join(problems)


def _start_r() -> Callable[[bytes], bytes]:
    import numpy as np
    from rpy2 import rinterface
    from rpy2.rinterface_lib import callbacks

    def to_log(text: str) -> None:
        os.write(1, text.encode(errors="replace"))

    console: Any = callbacks
    console.consolewrite_print = console.consolewrite_warnerror = to_log
    r: Any = rinterface
    r.embedded.set_initoptions(("r_bridge", "--quiet", "--no-save", "--no-restore"))
    r.initr(interactive=False)
    scope = r.baseenv["new.env"]()
    here = Path(__file__).parent
    for script in (here / "rpkg" / "R" / "plain.R", here / "child.R"):
        r.baseenv["sys.source"](str(script), envir=scope)

    def answer(request: bytes) -> bytes:
        reply = scope["answer"](r.ByteSexpVector.from_memoryview(memoryview(request)))
        return np.asarray(reply).tobytes()

    return answer


def _listen(stream: IO[bytes], requests: queue.SimpleQueue[bytes], folder: str) -> None:
    """Pass requests on, and end the process with its parent, even while R is busy."""
    while (request := receive(stream)) is not None:
        requests.put(request)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


def main(folder: str) -> None:
    """Serve requests. What R prints goes to standard error; `folder` is for temporary files."""
    inward, outward = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inward, requests, folder), daemon=True).start()

    problem = _missing()
    if not problem:
        try:
            answer = _start_r()
        except Exception as error:
            problem = (
                f"rpy2 could not start R ({type(error).__name__}: {error}). It probably does "
                f"not fit this version of R. {INSTALL_RPY2} For R 4.2 that means "
                "rpy2 3.6.4 with rpy2-rinterface 3.6.3."
            )
    send(outward, problem.encode(errors="replace"))
    if problem:
        sys.stderr.flush()
        os._exit(1)
    # Ctrl-C reaches the whole process group; the parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while True:
        send(outward, answer(requests.get()))


if __name__ == "__main__":
    main(sys.argv[1])
