"""The QA checks, and the check in ngspice."""

from collections.abc import Iterator
from typing import Any

from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import Finding
from islandga.report.verdict.moved_library import inherited

_VERIFY = "`islandga verify` on the run's folder"
_NGSPICE_STEPS = {
    "skipped": f"With ngspice on the PATH and the run finished, run {_VERIFY}",
    "warn": "Keep the parameters that it names within its limits, under `bounds` or `fix`",
    "fail": f"Run {_VERIFY} for the worst point and all that ngspice says",
}


def judge(evidence: Evidence) -> Iterator[Finding]:
    checks = evidence.result["checks"]
    faults = [
        inherited(found) if each.get("inherited") else found
        for name, each in checks.items()
        if each["status"] != "pass"
        for found in [
            Finding(each["title"], each["status"], each["detail"], *_advice(evidence, name))
        ]
    ]
    passed = f"All {len(checks)} pass" if len(checks) > 1 else "The model's own rules hold"
    yield from faults or [Finding("Checks", "pass", passed)]
    verification = evidence.result["verification"]
    status, worst = verification["status"], verification["worst"]
    step = _NGSPICE_STEPS.get(status, "")
    if status == "skipped" and "verilog_a" in evidence.result:
        step = f"With the run finished, an ngspice with OSDI, and OpenVAF or --osdi, run {_VERIFY}"
    found = Finding(
        "ngspice",
        "note" if status == "skipped" else status,
        verification["detail"],
        step,
        devices=[worst["device"]] if worst and status == "fail" else [],
    )
    yield inherited(found) if verification.get("inherited") else found


def _advice(evidence: Evidence, check: str) -> tuple[str, dict[str, Any]]:
    result = evidence.result
    if result.get("moved_library"):
        return "Move fewer parameters with `free`, or fit a new card", {}
    if check == "model_rules":
        return "Keep the parameters that it names in their range, under `bounds` or `fix`", {}
    if check == "bin_steps":
        return "Fit without bins", {"bins": "none"}
    if result["recipe"].get("stages"):
        return "Give the last stage `smooth: true`, which penalises such curves", {}
    if result["recipe"].get("free"):
        return "Check the starting card, or leave out `free` for the model's strategy", {}
    return "Measure at that size and bias, or search from another seed", {
        "seed": result["seed"] + 1
    }
