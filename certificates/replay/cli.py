"""The command line: flags, files and exit codes, as for `dlpcf check`."""

import argparse
import errno
import json
import os
import signal
import stat
import sys
from collections.abc import Iterator
from typing import TextIO

from .certificate import Checker
from .failure import Failure, Undecided
from .forms import decode
from .limits import Limits, meter
from .report import Report, accepted, failed
from .terms import forget_terms
from .text import as_text
from .theory import Theory

ACCEPTED, REJECTED, IO_ERROR, UNDECIDED = 0, 1, 2, 3
EXIT_CODES = {"accepted": ACCEPTED, "rejected": REJECTED, "undecided": UNDECIDED}
LIMITS = {
    "bytes": "bytes in a file",
    "nesting": "nesting of brackets in a file",
    "depth": "depth of a term or an evaluation",
    "bits": "bits in a number",
    "work": "about one unit for each node, fact or machine word handled",
    "memory": "bytes that the checker holds, by its own estimate",
}


def check(
    file: str,
    data: bytes,
    limits: Limits,
    *,
    allow_assumptions: bool = False,
    unsealed: bool = False,
) -> tuple[Report, int]:
    """Checks the contents of one file. Its version comes with the report, to spell the names."""
    # The limits bound every recursion and every number, in place of Python's own. A recursion must
    # go through plain calls and list comprehensions alone, since those take no C stack.
    sys.setrecursionlimit(2**31 - 1)
    sys.set_int_max_str_digits(0)
    forget_terms()
    meter.start(limits)
    text, checker = "", Checker(allow_assumptions=allow_assumptions, unsealed=unsealed)
    try:
        text = decode(data)
        report = accepted(file, checker.check(text))
    except Failure as failure:
        report = failed(file, failure, text, checker.theory)
    return report, checker.theory.version


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.setrecursionlimit(10_000)  # The longest path has about 2,000 folders.
    run = Run()
    try:
        parser = _parser()  # Its intermixed parsing does not honour `--`.
        options = parser.parse_args() if "--" in sys.argv else parser.parse_intermixed_args()
    finally:  # argparse may have printed, and be about to exit
        run.write(sys.stdout, "")
        run.write(sys.stderr, "")
    for path in options.paths:
        for file in run.files(path):
            run.check(file, options)
    return next((code for code in (REJECTED, IO_ERROR, UNDECIDED) if code in run.codes), ACCEPTED)


class Run:
    """Reads files and writes reports, goes on after any failure, and gathers the exit codes."""

    def __init__(self) -> None:
        self.codes: set[int] = set()

    def files(self, path: str) -> list[str]:
        if path == "-" or not os.path.isdir(path):
            return [path]
        found = list(_search(path, ()))
        if not found:
            self.io_error(path, "the folder has no *.cert file")
        for file, cause in found:
            if cause is not None:
                self.io_error(file, cause)
        return [file for file, cause in found if cause is None]

    def check(self, path: str, options: argparse.Namespace) -> None:
        limits = Limits(**{limit: getattr(options, f"max_{limit}") for limit in LIMITS})
        file = os.fsencode(path).decode(errors="replace")
        out_of_memory = failed(file, Undecided("memory"), "", Theory())
        try:
            data = _read(path, limits.bytes)
            flags = {"allow_assumptions": options.allow_assumptions, "unsealed": options.unsealed}
            report, version = check(file, data, limits, **flags)
        except OSError as error:
            self.io_error(file, error.strerror)
            return
        except (MemoryError, SystemError):  # the second when Python 3.11 has no room for a frame
            report, version = out_of_memory, 1
            forget_terms()
        self.codes.add(EXIT_CODES[report["verdict"]])
        if options.json:
            self.write(sys.stdout, json.dumps(report, separators=(",", ":")) + "\n")
        else:
            self.write(sys.stderr if "error" in report else sys.stdout, as_text(report, version))

    def io_error(self, path: str, reason: str | None) -> None:
        self.codes.add(IO_ERROR)
        self.write(sys.stderr, f"error: {path}: {reason}\n")

    def write(self, stream: TextIO | None, text: str) -> None:
        if stream is None:
            return
        try:
            stream.buffer.write(text.encode(errors="replace"))
            stream.flush()
        except OSError as error:
            # Later writes, and Python's last flush, must not fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            if not isinstance(error, BrokenPipeError):
                self.io_error("the output", error.strerror)


def _search(folder: str, inside: tuple[tuple[int, int], ...]) -> Iterator[tuple[str, str | None]]:
    """The certificates under a folder, and each path that cannot be read with the cause.

    This is the rule of `export/src/folder.rs`. `inside` has the folders that the search is in.
    """
    try:
        status = os.stat(folder)
        identity = status.st_dev, status.st_ino
        if identity in inside:
            return
        with os.scandir(folder) as listing:
            entries = [entry for entry in listing if not entry.name.startswith(".")]
    except OSError as error:
        yield folder, error.strerror
        return
    for entry in sorted(entries, key=lambda entry: os.fsencode(entry.name)):
        named = os.fsencode(entry.name).lower().endswith(b".cert")
        try:
            if entry.is_symlink():
                mode = entry.stat().st_mode
                is_folder, is_plain = stat.S_ISDIR(mode), stat.S_ISREG(mode)
            else:
                is_folder, is_plain = entry.is_dir(), entry.is_file()
        except OSError as error:
            # A link with no target hides nothing. After any other failure, it may lead to a folder.
            if named or error.errno not in (errno.ENOENT, errno.ENOTDIR, errno.ELOOP):
                yield entry.path, error.strerror
            continue
        if is_folder:
            yield from _search(entry.path, (*inside, identity))
        elif named:
            yield entry.path, None if is_plain else "it is not a plain file"


def _read(path: str, most: int) -> bytes:
    """Reads a file, but stops soon after `most` bytes, as it may have no end."""
    data = bytearray()
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
        while len(data) <= most and (piece := stream.read(1 << 20)):
            data += piece
    return bytes(data)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="replay",
        description="Recheck dlpcf certificates from nothing, and say what they promise.",
        epilog="exit codes: 0 accepted, 1 rejected, 2 wrong usage or unreadable, 3 past a limit",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("paths", nargs="+", metavar="CERT", help="a file, a folder to search for *.cert, or -")
    add("--unsealed", action="store_true", help="accept a digest that is missing or stale")
    add("--allow-assumptions", action="store_true", help="accept theorems that rest on assumptions")
    add("--json", action="store_true", help="print one JSON object for each file")
    for limit, meaning in LIMITS.items():
        default = getattr(Limits(), limit)
        add(
            f"--max-{limit}",
            type=_natural,
            default=default,
            metavar="N",
            help=f"{meaning} [{default}]",
        )
    return parser


def _natural(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"`{text}` is not a natural number")
    return int(text)
