"""Section 7.1: from bytes to forms, which are atoms and lists of forms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from .failure import Failure, Rejected, Undecided, require
from .limits import meter

Form: TypeAlias = "str | list[Form]"

TOKEN = re.compile(
    r"(?P<gap>[ \t\r\n\u00a0\u2007\u202f]+"
    r"|;[^\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]*)"  # a comment
    r"|(?P<atom>[!#-'*-:<-\[\]-~]+)"  # printable ASCII but for ( ) ; " \
    r"|."
)
FIRST_CHARACTERS = "(; \t\r\n\u00a0\u2007\u202f\ufeff"


@dataclass(frozen=True)
class Record:
    """A form at the top of the file, where it starts, and its line of the canonical form."""

    form: list[Form]
    offset: int
    canonical: str


def decode(data: bytes) -> str:
    if len(data) > meter.limits.bytes:
        raise Undecided("bytes")
    encoding = "utf-8"
    if b"\0" in data:  # Every certificate in UTF-16 has a zero byte, and none in UTF-8.
        for candidate in "utf-16-le", "utf-16-be":
            if data[:2] in [character.encode(candidate) for character in FIRST_CHARACTERS]:
                require(len(data) % 2 == 0, "the file stops in the middle of a character")
                encoding = candidate
    # What cannot be decoded becomes U+FFFD, which only a comment may hold.
    return data.decode(encoding, "replace").removeprefix("\ufeff")


def records(text: str) -> Iterator[Record]:
    """Reads one record at a time. Their memory is borrowed, for the caller to give back."""
    open_lists: list[list[Form]] = []
    tokens: list[str] = []
    start = offset = 0
    try:
        for match in TOKEN.finditer(text):
            if match.lastgroup == "gap":
                continue
            token, offset = match.group(), match.start()
            tokens.append(token)
            meter.borrow(64 + len(token))
            if match.lastgroup == "atom":
                require(bool(open_lists), "this atom stands outside any record")
                open_lists[-1].append(token)
            elif token == "(":
                if not open_lists:
                    start = offset
                open_lists.append([])
                if len(open_lists) > meter.limits.nesting:
                    raise Undecided("nesting")
            elif token == ")":
                require(bool(open_lists), "this bracket closes nothing")
                form = open_lists.pop()
                if open_lists:
                    open_lists[-1].append(form)
                else:
                    line = " ".join(tokens).replace("( ", "(").replace(" )", ")")
                    tokens.clear()
                    yield Record(form, start, line + "\n")
            else:
                raise Rejected(f"the character U+{ord(token):04X} is not allowed here")
        offset = start
        require(not open_lists, "the file ends before this bracket is closed")
    except Failure as failure:
        failure.offset = offset
        raise


def line_and_column(text: str, offset: int) -> tuple[int, int]:
    before = text[:offset].replace("\r\n", "\n").replace("\r", "\n")
    return before.count("\n") + 1, len(before) - before.rfind("\n")


def unexpected(what: str, form: Form) -> Rejected:
    """The refusal of a form that does not fit the grammar."""
    if isinstance(form, list):
        items = [item if isinstance(item, str) else "(...)" for item in form[:30]]
        form = f"({' '.join(items)})"
    return Rejected(f"expected {what}, found `{form if len(form) <= 60 else form[:60] + '...'}`")
