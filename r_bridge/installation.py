"""What is installed on R's side, and the versions behind a comparison."""

from __future__ import annotations

import hashlib
import os
import platform
from importlib import metadata
from pathlib import Path

import pyglasso
from r_bridge.declarations import Package, packages
from r_bridge.errors import BridgeError, RUnavailableError
from r_bridge.session import evaluate
from r_bridge.to_r import with_attributes
from r_bridge.wire import RValue

_VERSIONS = """
sapply(names, simplify = FALSE, function(name) {
  if (nzchar(system.file(package = name))) utils::packageDescription(name)$Version
})
"""
_PLATFORM = """
named <- function(library) paste(basename(dirname(library)), basename(library))
list(R = paste(R.version$major, R.version$minor, sep = "."),
     `R BLAS` = named(extSoftVersion()[["BLAS"]]), `R LAPACK` = named(La_library()))
"""


def available(*names: str) -> dict[str, str | None]:
    """The installed version of each mirrored R package, or None. It never raises.

    Everything is None when R or rpy2 is missing; `call` then says what to install.

    Parameters
    ----------
    *names : str
        R packages to ask about instead of the mirrored ones and reticulate.
    """
    wanted = [str(name) for name in names] or [*packages(), "reticulate"]
    try:
        return {name: _version(name) for name in wanted}
    except (BridgeError, OSError, ValueError, Warning):
        return dict.fromkeys(wanted)


def _scripts(package: Package) -> list[str]:
    """The files of a package that is sourced; empty unless all of them exist."""
    files = os.environ.get(package.scripts or "", "").split(os.pathsep)
    return [os.path.abspath(file) for file in files] if all(map(os.path.isfile, files)) else []


def _installed(*names: str) -> dict[str, str | None]:
    return evaluate(_VERSIONS, names=RValue("character", names), timeout=120)


def _version(name: str) -> str | None:
    package = packages().get(name) or Package(name, "", [])
    found = _installed(*dict.fromkeys([name, *package.needs]))
    if not all(found[needed] for needed in package.needs):
        return None
    if package.scripts is None:
        return found[name]
    if not (files := _scripts(package)):
        return None
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files))
    return f"script {digest.hexdigest()[:8]}"


def reference(package: Package, name: str) -> RValue:
    """A value that stands for an R function, or `RUnavailableError` saying what to install."""
    if _version(package.name) is None:
        if package.scripts is None:
            advice = package.install or f'In R, run install.packages("{package.name}").'
        else:
            advice = f"{package.install or ''} Set {package.scripts} to the path of its R source."
        needs = f" It also needs {', '.join(package.needs)}." if package.needs else ""
        raise RUnavailableError(f"{package.name} is not installed in R. {advice.strip()}{needs}")
    wanted = {
        "package": package.name,
        "name": name,
        "scripts": _scripts(package) or None,
        "needs": package.needs or None,
    }
    return with_attributes(wanted, {"class": "r_bridge_function"})


def r_versions(package: Package) -> dict[str, str]:
    """The versions of R, its linear algebra and `package`."""
    return {package.name: _version(package.name) or "absent", **evaluate(_PLATFORM)}


def python_versions() -> dict[str, str]:
    """The versions of Python, pyglasso and what it computes with, and the machine."""
    from threadpoolctl import threadpool_info

    versions = {"pyglasso": pyglasso.__version__}
    for name in ("numpy", "scipy", "numba", "rpy2"):
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "not installed"
    libraries = {
        f"{pool['internal_api']} {pool['version']} (threads: {pool['num_threads']})"
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    return versions | {
        "Python": platform.python_version(),
        "Python BLAS": ", ".join(sorted(libraries)) or "unknown",
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
    }
