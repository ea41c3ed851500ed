"""The one exception that runoff raises on purpose."""


class RunoffError(Exception):
    """A refusal that names the file, row, cell or setting at fault, and what to do."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        # Kept as given, because `str(error)` would lose a phrase's French version.
        self.message = message
