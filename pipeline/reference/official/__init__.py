"""The two official files that a user may add: JEPX's spot prices, and the trade statistics."""
