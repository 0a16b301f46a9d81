"""BLAKE3, unkeyed and with 256 bits of output."""

import struct
from collections.abc import Sequence

IV = (
    *(0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A),
    *(0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19),
)
PERMUTATION = (2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8)
COLUMNS = ((0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15))
DIAGONALS = ((0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14))
CHUNK_START, CHUNK_END, PARENT, ROOT = 1, 2, 4, 8
BLOCK, CHUNK = 64, 1024
MASK = 0xFFFFFFFF


def blake3(data: bytes) -> str:
    """The hash, in lower-case hexadecimal."""
    return struct.pack("<8I", *_tree(data, 0, len(data), ROOT)).hex()


def _tree(data: bytes, start: int, end: int, root: int) -> Sequence[int]:
    if end - start <= CHUNK:
        return _chunk(data[start:end], start // CHUNK, root)
    # The left subtree takes the largest power of two that leaves something for the right.
    middle = start + (1 << (end - start - 1).bit_length() - 1)
    children = [*_tree(data, start, middle, 0), *_tree(data, middle, end, 0)]
    return _compress(IV, children, 0, BLOCK, PARENT | root)


def _chunk(chunk: bytes, counter: int, root: int) -> Sequence[int]:
    chain: Sequence[int] = IV
    for start in range(0, max(len(chunk), 1), BLOCK):
        block = chunk[start : start + BLOCK]
        flags = CHUNK_START if start == 0 else 0
        if start + BLOCK >= len(chunk):
            flags |= CHUNK_END | root
        words = struct.unpack("<16I", block.ljust(BLOCK, b"\0"))
        chain = _compress(chain, words, counter, len(block), flags)
    return chain


def _compress(
    chain: Sequence[int], words: Sequence[int], counter: int, length: int, flags: int
) -> Sequence[int]:
    state = [*chain, *IV[:4], counter & MASK, counter >> 32, length, flags]
    for _ in range(7):
        message = iter(words)
        for i, j, k, m in COLUMNS + DIAGONALS:
            a, b, c, d = state[i], state[j], state[k], state[m]
            for first, second in (16, 12), (8, 7):
                a = (a + b + next(message)) & MASK
                d ^= a
                d = (d >> first | d << 32 - first) & MASK
                c = (c + d) & MASK
                b ^= c
                b = (b >> second | b << 32 - second) & MASK
            state[i], state[j], state[k], state[m] = a, b, c, d
        words = [words[i] for i in PERMUTATION]
    return [state[i] ^ state[i + 8] for i in range(8)]
