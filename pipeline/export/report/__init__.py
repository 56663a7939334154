"""The page about one month: `report.html`, and what the desk serves."""
