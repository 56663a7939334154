"""How notices write characters, amounts and dates."""
