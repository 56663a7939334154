"""`datapackage.json`: the CSV files, described as a Frictionless Data Package."""

import json

from msgspec import Struct

from pipeline.export.short_tables import SummaryRow, ToBillRow, summary_headers
from pipeline.messages import Messages, catalogue
from pipeline.results.records import (
    DECIMAL_COLUMNS,
    INTEGER_COLUMNS,
    STATUSES,
    ChangeRow,
    Check,
    FigureRow,
    UnitPrice,
    WordingRow,
)

TABLES: dict[str, type[Struct]] = {
    "figures": FigureRow,
    "verification_report": Check,
    "unit_prices": UnitPrice,
    "changes": ChangeRow,
    "wording": WordingRow,
    "to_bill": ToBillRow,
    "summary": SummaryRow,
}


def describe(say: Messages) -> bytes:
    resources = [
        {
            "name": name,
            "path": f"{name}.csv",
            "profile": "tabular-data-resource",
            "format": "csv",
            "mediatype": "text/csv",
            "encoding": "utf-8-sig",
            "dialect": {"delimiter": ",", "lineTerminator": "\r\n", "header": True},
            "schema": {"fields": _fields(kind, say), "missingValues": [""]},
        }
        for name, kind in TABLES.items()
    ]
    package = {
        "name": "nencho",
        "title": "Verified fuel-cost adjustment notices",
        "profile": "tabular-data-package",
        "resources": resources,
    }
    return (json.dumps(package, ensure_ascii=False, indent=2) + "\n").encode()


def _fields(kind: type[Struct], say: Messages) -> list[dict[str, object]]:
    """The headers of `summary.csv` are in the user's language."""
    names = summary_headers(say) if kind is SummaryRow else kind.__struct_fields__
    return [_field(column) | {"name": name} for column, name in zip(kind.__struct_fields__, names, strict=True)]


def _field(column: str) -> dict[str, object]:
    special = {
        **dict.fromkeys(("month", "first_month", "last_month"), "yearmonth"),
        **dict.fromkeys(("figures", "checked", "to_bill", "held"), "integer"),
        "conflict": "boolean",
        "date": "date",
    }
    kind = (
        "number"
        if column in DECIMAL_COLUMNS
        else "integer"
        if column in INTEGER_COLUMNS
        else special.get(column, "string")
    )
    field: dict[str, object] = {"name": column, "type": kind, "description": catalogue("en")(f"column_{column}")}
    if column == "status":
        field["constraints"] = {"required": True, "enum": list(STATUSES)}
    return field
