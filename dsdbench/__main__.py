"""`python -m dsdbench` is the `dsdbench` command."""

from dsdbench.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
