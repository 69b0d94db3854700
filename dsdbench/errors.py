"""The exceptions that name a cause a user can act on."""

from dsdbench.text import one_line


class InputError(ValueError):
    """A graph, a file or an option that cannot be used. The message is one line."""

    def __init__(self, message: str) -> None:
        super().__init__(one_line(message))  # it may quote a user's text


class MissingFile(InputError, FileNotFoundError):
    """Caught by those who expect either."""


class DatasetUnavailable(InputError):
    """A catalogued graph that is not on this machine and could not be downloaded."""


class WrongAnswer(RuntimeError):
    """An answer that fails a check which every right answer passes."""


class CertificateError(InputError):
    """A certificate that does not prove its claim for the graph."""


class QuestionError(InputError):
    """Options that do not go together. Before any colon, it names them as keywords."""
