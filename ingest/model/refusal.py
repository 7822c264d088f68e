"""The error for a file that cannot be read."""


class UnreadableFile(Exception):
    def __init__(self, name: str, cause: str, remedy: str) -> None:
        super().__init__(name, cause, remedy)
        self.name, self.cause, self.remedy = name, cause, remedy

    def __str__(self) -> str:
        return f"Cannot read {self.name}: {self.cause}. {self.remedy}."
