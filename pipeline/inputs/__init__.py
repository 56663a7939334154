"""Finding the files of a run. Input is only ever read."""
