"""Each reader turns one format into a `Document`."""
