"""The exceptions that name a cause a user can act on."""

from collections.abc import Iterator
from contextlib import contextmanager

from dsdbench.spelling import as_flags, in_python, keywords_for
from dsdbench.text import one_line


class InputError(ValueError):
    """A graph, a file or an option that cannot be used. The message is one line."""

    def __init__(self, wording: str) -> None:
        """`wording` may name options, as `spelling` has them, and may quote a user's text."""
        super().__init__(one_line(as_flags(wording)))
        self.wording = wording
        if keywords := keywords_for(wording):
            self.add_note(f"In Python: {one_line(', '.join(keywords))}")


class MissingFile(InputError, FileNotFoundError):
    """Caught by those who expect either."""


class DatasetUnavailable(InputError):
    """A catalogued graph that is not on this machine and could not be downloaded."""


class WrongAnswer(RuntimeError):
    """An answer that fails a check which every right answer passes."""


class CertificateError(InputError):
    """A certificate that does not prove its claim for the graph."""


class QuestionError(InputError):
    """Options that do not go together. In Python it names them as keywords."""

    def __init__(self, wording: str) -> None:
        super().__init__(in_python(wording).replace("= ", " ").replace("=:", ":"))
        self.wording = wording


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Any error about the input starts with this name, of a file."""
    try:
        yield
    except FileNotFoundError:
        raise MissingFile(f"{name}: no such file") from None
    except InputError as error:
        raise InputError(f"{name}: {error.wording}") from None
    except OSError as error:
        raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None
