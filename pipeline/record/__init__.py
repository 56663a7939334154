"""The record in the input folder: decisions, whose each unsigned notice is, and the months that are closed."""
