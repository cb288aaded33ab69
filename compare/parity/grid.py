"""Run every parity case, against live R where its package is installed and else its record."""

from __future__ import annotations

import dataclasses
import warnings

from compare.datasets import DataMissingError
from compare.parity import store
from compare.parity.case import Case, all_cases
from compare.runner import Table
from r_bridge import BridgeError, Report, RWarning, available, judge
from r_bridge.calls import as_fields, run_in_r
from r_bridge.declarations import packages
from r_bridge.wire import RValue

_LIMIT = 120.0
_COLUMNS = ["case", "outcome", "largest relative difference", "objective, R - ours", "lone edges"]


def live_answer(case: Case) -> RValue:
    """R's answer now, without the fields that the case omits."""
    with warnings.catch_warnings(action="ignore", category=RWarning):
        value = run_in_r(case.call.quietly(), timeout=_LIMIT).value
    if not case.omit:
        return value
    fields = zip(value.attribute("names"), value.data, strict=True)
    kept = {name: item for name, item in fields if name not in case.omit}
    attributes = value.attributes | {"names": RValue("character", list(kept))}
    return dataclasses.replace(value, data=list(kept.values()), attributes=attributes)


def check(case: Case, answer: RValue) -> Report:
    """Run our side of a case and judge it against R's answer."""
    wanted = case.call.quietly()
    return judge(wanted, wanted.run_python(), as_fields(answer), tolerance=case.tolerance)


def unexercised(package: str) -> list[str]:
    """The functions and arguments of a package that no recorded case passes."""
    missing = []
    for function in packages()[package].functions:
        calls = [case.call for case in all_cases() if case.call.function is function]
        if not calls:
            missing.append(function.name)
            continue
        used = {key for call in calls for key in call.quietly().given}
        for key, parameter in calls[0].signature.parameters.items():
            ours_alone = key == "random_state" or key in function.python_only
            if key not in used and not ours_alone and parameter.kind != parameter.VAR_KEYWORD:
                missing.append(f"{function.name}({key})")
    return missing


def run(quick: bool) -> list[Table]:
    """One table for each package. Quick mode leaves out the papers' data."""
    real, notes = [], []
    try:
        real = [] if quick else all_cases("real_cases")
    except DataMissingError as error:
        notes = [f"The cases on real data were skipped: {error}."]
    tables = []
    for name in packages():
        version = available(name)[name]
        source = f"live R, version {version}" if version else "its records"
        table = Table(f"Parity with {name} ({source})", _COLUMNS, notes=notes[:] if version else [])
        for case in all_cases() + (real if version else []):
            if case.call.package.name == name:
                _add_row(table, case, live=bool(version))
        if missing := unexercised(name):
            table.notes.append(f"No case covers: {', '.join(missing)}.")
        tables.append(table)
    return tables


def _add_row(table: Table, case: Case, live: bool) -> None:
    try:
        report = check(case, live_answer(case) if live else store.load(case))
    except (BridgeError, store.StaleRecordError, ValueError) as error:
        table.add(case.name, f"FAILS: {error}", None, None, None)
        table.failed = True
        return
    outcome = f"differs on purpose: {case.differs}" if case.differs else "agrees"
    if not case.passes(report):
        outcome, table.failed = f"FAILS: {report.verdict}", True
    judged = [field.relative for field in report.fields if field.status != "not judged"]
    table.add(
        case.name,
        outcome,
        max(judged, default=None),
        report.advantage if report.scores_r else None,
        len(report.only_python) + len(report.only_r) if report.edges_r else None,
    )
