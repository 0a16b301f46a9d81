"""The two ways in which a certificate is not accepted."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .terms import Term


class Failure(Exception):
    """What went wrong. Each layer that it passes through adds what it knows of the place."""

    verdict: str

    def __init__(self, message: str, *terms: Term) -> None:
        super().__init__(message)
        self.message = message
        self.terms = terms
        self.rules: list[str] = []  # from the inside out
        self.record: str | None = None
        self.offset: int | None = None  # into the decoded text


class Rejected(Failure):
    """The certificate is wrong."""

    verdict = "rejected"


class Undecided(Failure):
    """A limit was reached, so there is no verdict."""

    verdict = "undecided"

    def __init__(self, limit: str) -> None:
        super().__init__(f"the limit on {limit} was reached; --max-{limit} raises it")


def require(condition: bool, message: str, *terms: Term) -> None:
    if not condition:
        raise Rejected(message, *terms)


def require_same(stated: Term, expected: Term, what: str) -> None:
    if stated is not expected:
        raise Rejected(f"{what} is not the one required", stated, expected)
