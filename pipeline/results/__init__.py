"""What a run found: the rows of the outputs, and where they wait."""
