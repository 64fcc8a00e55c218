"""Commands for the course's authors: `python -m pinchlab.course --help`."""

import argparse
from pathlib import Path

import nbformat

from pinchlab.course._running import run


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m pinchlab.course", description="Look after the course.")
    commands = parser.add_subparsers(dest="command", required=True)
    refresh = commands.add_parser("run", help="run notebooks, and save them with their new outputs")
    refresh.add_argument("notebooks", nargs="+", type=Path)
    for path in parser.parse_args().notebooks:
        nbformat.write(run(path), path)
        print(f"Ran and saved {path}")


if __name__ == "__main__":
    main()
