"""Run a program, and write its seconds and peak memory to a file: `launcher.py FILE PROGRAM …`.

A program's peak includes the memory of the process that started it. This one imports nothing, so
that is about 3 MB, where the race's own is hundreds.
"""

import os
import sys
import time

if __name__ == "__main__":
    began = time.perf_counter()
    if not (child := os.fork()):
        import _signal  # type: ignore[import-not-found]

        _signal.signal(_signal.SIGPIPE, _signal.SIG_DFL)  # which Python ignores
        os.execvp(sys.argv[2], sys.argv[2:])
    _, status, usage = os.wait4(child, 0)
    seconds, unit = time.perf_counter() - began, 1 if sys.platform == "darwin" else 1024
    with open(sys.argv[1], "w") as report:
        print(os.waitstatus_to_exitcode(status), seconds, unit * usage.ru_maxrss, file=report)
