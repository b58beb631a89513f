"""Findings as strict JSON."""

import json

from fourfold.report import records
from fourfold.report.findings import Findings


def write(findings: Findings) -> str:
    return json.dumps(records.as_dict(findings), indent=2, allow_nan=False)
