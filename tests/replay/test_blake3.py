"""BLAKE3, against the `blake3` crate that `dlpcf` uses."""

import unittest

from support import DLPCF, REPLAY, check_drafts, draft


def draft_of_length(length: int) -> str:
    """A certificate in canonical form, so that these very bytes are hashed."""
    padding = length - len(draft("(index $ 0)\n"))
    label = "".join(f"{number}." for number in range(padding))[:padding]
    return draft(f"(index ${label} 0)\n")


class Blake3(unittest.TestCase):
    def test_lengths_around_blocks_chunks_and_subtrees(self) -> None:
        edges = [192, *[1024 * chunks for chunks in (1, 2, 3, 4, 5, 7, 8, 9, 16, 31, 100)]]
        lengths = [*range(193, 258), *[edge + step for edge in edges for step in (-1, 0, 1)]]
        drafts = [draft_of_length(length) for length in lengths]
        self.assertEqual([len(text) for text in drafts], lengths)
        ours, theirs = [[r["hash"] for r in check_drafts(c, drafts)] for c in (REPLAY, DLPCF)]
        self.assertNotIn(None, ours)
        self.assertEqual(ours, theirs)
