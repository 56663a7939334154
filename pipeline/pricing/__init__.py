"""From checked figures to the price to bill: accounts are drawn up, combined and held, and then decided."""
