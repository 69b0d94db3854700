"""The `dsdbench` command: arguments and messages only."""

import atexit
import gc
import logging
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from dsdbench.cli.arguments import parser
from dsdbench.errors import InputError, WrongAnswer
from dsdbench.spelling import as_flags
from dsdbench.text import one_line


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status."""
    args = parser().parse_args(argv)
    if argv is None:
        # Importing Numba makes many objects and no garbage: searching them costs a fifth of a run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that we clean up after it
    log, handler = logging.getLogger("dsdbench"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("dsdbench: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    if hasattr(sys.stdout, "reconfigure"):  # a label must not crash a terminal that cannot show it
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        module, function = args.command.split(":")
        status = getattr(import_module(f"dsdbench.cli.{module}"), function)(args)
        sys.stdout.flush()
        return status or 0
    except InputError as error:
        return _fail(as_flags(error.wording))
    except WrongAnswer as error:
        return _fail(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _fail("out of memory")
    except KeyboardInterrupt:
        _fail("interrupted")
        return 130
    finally:
        log.removeHandler(handler)


def _fail(message: str) -> int:
    print("dsdbench: error:", one_line(" ".join(message.splitlines())), file=sys.stderr)
    return 1
