"""One train's run, with its figures rounded for a file."""

from typing import Any

import msgspec

from pointwork.formats.reports.csv_table import csv_bytes
from pointwork.running.single_run import ProfileRow, Run


def rounded(item: msgspec.Struct) -> dict[str, Any]:
    return {
        key: round(value, 3) if isinstance(value, float) else value
        for key, value in msgspec.structs.asdict(item).items()
    }


def profile_csv(run: Run) -> bytes:
    rows = (list(rounded(row).values()) for row in run.profile)
    return csv_bytes([ProfileRow.__struct_fields__, *rows])
