"""The failure that stops a run."""


class RunError(Exception):
    """The run cannot be done: a missing folder, a bad terms file, outputs that cannot be written."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code)
        self.code, self.details = code, details
        self.language = "en"
        self.place: tuple[object, int] | None = None

    def at(self, file: object, line: int) -> "RunError":
        """The same, in a row of one of the user's files; or with line 0, in none."""
        self.place = (file, line) if line else None
        return self

    def words(self, language: str) -> str:
        from pipeline.messages import catalogue

        say = catalogue(language)
        problem = say(self.code, **self.details)
        return say("at_line", file=self.place[0], line=self.place[1], problem=problem) if self.place else problem

    def __str__(self) -> str:
        return self.words(self.language)
