"""`audit.html`: one file that works offline, and prints as a statement for one issuer."""
