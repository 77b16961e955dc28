"""`python -m hrclass` is the `hrclass` command."""

from hrclass.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
