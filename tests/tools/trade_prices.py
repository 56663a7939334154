"""Adds the latest window of a `d61ma.csv` to the shipped trade prices. Run it with `make trade-prices FROM=file`."""

import sys
from datetime import date
from pathlib import Path

from parsers.notation.dates import window_of
from pipeline.messages import catalogue
from pipeline.reference.loader import load
from pipeline.reference.official.files import content_of

SHIPPED = Path(__file__).parents[2] / "pipeline/reference/trade_prices_first_release.toml"


def add(path, shipped=SHIPPED):
    content = content_of(Path(path).read_bytes())
    if not content or not content.windows:
        said = [catalogue("en")(problem.code, **problem.details) for problem in content.problems] if content else []
        sys.exit(" ".join([f"{path} gives no trade prices.", *said]))
    month = max(content.windows)
    if month in load().trade_prices:
        return f"The bill of {month} has its trade prices already."
    lines = [
        '\n[[trade_prices]]\nwindow = ["{}", "{}"]'.format(*window_of(month)),
        *(f"{fuel} = {price}" for fuel, price in content.windows[month].items()),
        f'first_release = true\nsource = "d61ma.csv, added on {date.today()}"\n',
    ]
    with shipped.open("a", encoding="utf-8") as file:
        file.write("\n".join(lines))
    return f"Added the bill of {month} to {shipped.name}."


if __name__ == "__main__":
    print(add(sys.argv[1]))
