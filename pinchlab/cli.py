"""The `pinchlab` command."""

import argparse
import os
import subprocess
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import pinchlab
from pinchlab import InfeasibleError, InputError

_START = Path("notebooks", "00_start_here.ipynb")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    parser = _parser()
    args, extra = parser.parse_known_args(argv)
    if extra and args.run is not _lab:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    args.extra = extra
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page has no Δ
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"pinchlab: {message}", file=sys.stderr)
            return int(args.run(args))
    except (InputError, InfeasibleError) as error:
        print(f"pinchlab: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pinchlab", description="Learn and teach pinch analysis in Jupyter.")
    parser.add_argument("--version", action="version", version=f"pinchlab {pinchlab.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="open the course in JupyterLab",
        epilog="Other options go to JupyterLab. Write them with an equals sign, as in --port=9000.",
    )
    lab.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="the folder that holds notebooks/")
    lab.set_defaults(run=_lab)

    targets = commands.add_parser("targets", help="print the energy targets of a stream table")
    targets.add_argument("file", type=Path, metavar="FILE", help="a CSV or .xlsx stream table")
    targets.add_argument("--dt-min", type=float, required=True, help="the least temperature difference, in K")
    targets.add_argument("--sheet", help="the worksheet to read")
    targets.set_defaults(run=_targets)

    practice = commands.add_parser("practice", help="write a different problem for each student, and the answer key")
    practice.add_argument("folder", type=Path, metavar="FOLDER", help="where to write them")
    practice.add_argument("students", nargs="+", metavar="STUDENT", help="student numbers")
    practice.add_argument("--kind", action="append", help="heat, utilities or credits; may be repeated (default: all)")
    practice.set_defaults(run=_practice)
    return parser


def _practice(args: argparse.Namespace) -> int:
    from pinchlab.course import write_class_set

    write_class_set(args.folder, args.students, *([args.kind] if args.kind else []))
    print(f"Wrote problems.md and answer_key.md in {args.folder}")
    return 0


def _targets(args: argparse.Namespace) -> int:
    print(pinchlab.targets(pinchlab.read_streams(args.file, sheet=args.sheet), args.dt_min))
    return 0


def _lab(args: argparse.Namespace) -> int:
    folder = _course_folder(args.folder)
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command += [f"--LabApp.default_url=/lab/tree/{_START.as_posix()}", *args.extra]
    if os.name == "posix":
        os.execv(sys.executable, command)  # hand over, so that Ctrl+C reaches JupyterLab alone
    return subprocess.call(command)


def _course_folder(given: Path | None) -> Path:
    """The folder given; or else this one; or else the checkout that the package was installed from."""
    places = [given.expanduser()] if given else [Path.cwd(), Path(__file__).parent.parent]
    for place in map(Path.resolve, places):
        for folder in (place, place.parent) if place.name in ("notebooks", "exercises", "solutions") else (place,):
            if (folder / _START).is_file():
                return folder
    raise InputError(f"There is no course in {str(places[0])!r}. Give the folder that holds {_START.as_posix()}.")
