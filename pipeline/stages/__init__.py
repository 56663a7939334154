"""The stages of a run. Each module holds what the main process does, and the job that it gives its workers."""
