"""Rows that lack an end or a time. They are left out, unless they are most of the table."""

from dsdbench.errors import InputError
from dsdbench.readers.hints import Request


def leave_out(count: int, rows: int, first: str, lack: str, request: Request) -> None:
    """Of so many `rows`, some have `lack`, such as "no time in 'sent'". `first` names one."""
    if 2 * count > rows and not request.partial:
        raise InputError(
            f"{count:,} of the {rows:,} rows have {lack}, such as {first}: if that column is "
            "the right one, remove those rows"
        )
    some = f"{count:,} rows with {lack}, the first on" if count > 1 else f"1 row with {lack}, on"
    request.notes.append(f"left out {some} {first}")
