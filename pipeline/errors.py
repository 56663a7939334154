"""The failure that stops a run."""


class RunError(Exception):
    """The run cannot be done: a missing folder, a bad terms file, outputs that cannot be written."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code)
        self.code, self.details = code, details
        self.language = "en"

    def __str__(self) -> str:
        from pipeline.messages import catalogue

        return catalogue(self.language)(self.code, **self.details)
