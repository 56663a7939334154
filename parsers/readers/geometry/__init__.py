"""From positioned text and rules, whichever engine found them, to lines and tables."""
