"""Auditing bills: reading the user's table, finding each bill's price, and judging its amount."""
