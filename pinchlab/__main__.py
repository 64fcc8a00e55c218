"""`python -m pinchlab` is the `pinchlab` command."""

from pinchlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
