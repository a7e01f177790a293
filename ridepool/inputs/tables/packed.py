"""Thousands of cells at once, as an array of UTF-8 bytes that are padded with zeros."""

import numpy as np

_ROOM = 8  # bytes after the longest cell
_EXACT_DIGITS = 15
_POWERS = 10.0 ** np.arange(256)


def packed_type(longest: int) -> str:
    return f"S{(longest // _ROOM + 2) * _ROOM}"


def is_whole(packed: np.ndarray) -> bool:
    """Whether the type has left room after every cell, so that none was cut off."""
    return not _letters(packed)[:, -4].any()


def distinct(packed: np.ndarray) -> tuple[list[bytes], np.ndarray]:
    """Texts, and which of them each cell has. Sorting hashes is much faster than sorting texts."""
    hashes = np.zeros(len(packed), np.uint64)
    for word in _letters(packed).view(np.uint64).T:
        hashes = (hashes ^ (hashes >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + word
    found, codes = np.unique(hashes, return_inverse=True)
    texts = np.empty(len(found), packed.dtype)
    texts[codes] = packed
    if texts[codes].tobytes() != packed.tobytes():
        texts, codes = np.unique(packed, return_inverse=True)
    return texts.tolist(), codes


def as_numbers(packed: np.ndarray, mark: str | None, exact: bool) -> np.ndarray | None:
    """None unless all are numbers or blank, and whole numbers while the mark is not known."""
    width = max(int(np.char.str_len(packed).max()), 1)
    letters = _letters(packed)[:, : -(-width // 4) * 4].T.copy()  # a row for each place
    values = letters - np.uint8(ord("0"))
    is_digit, is_mark = values < 10, letters == ord(mark or "\n")
    is_negative = letters[0] == ord("-")
    values *= is_digit
    scales = is_digit * np.uint8(9) + np.uint8(1)
    for kind in (np.uint8, np.uint16):  # four places at a time, in small and thus fast types
        values, scales = values.astype(kind, copy=False), scales.astype(kind, copy=False)
        values, scales = values[::2] * scales[1::2] + values[1::2], scales[::2] * scales[1::2]
    numbers = values[0].astype(float)
    for value, scale in zip(values[1:], scales[1:], strict=True):
        numbers *= scale
        numbers += value
    marks, decimals = np.zeros((2, len(packed)), np.uint8)
    for at_digit, at_mark in zip(is_digit.view(np.uint8), is_mark.view(np.uint8), strict=True):
        marks += at_mark
        decimals += at_digit * marks
    digits, filled = (each.view(np.uint8).sum(0, np.uint8) for each in (is_digit, letters > 0))
    is_plain = filled == digits + marks + is_negative
    numbers /= _POWERS.take(decimals)
    numbers *= 1 - 2 * is_negative.view(np.int8)
    numbers[digits == 0] = np.nan
    others = ~is_plain | (marks > 1) | ((digits > _EXACT_DIGITS) & exact)
    if others.any():
        if mark != ".":
            return None
        try:
            numbers[others] = np.where(packed[others] == b"NA", b"nan", packed[others]).astype(
                float
            )
        except ValueError:
            return None
    return numbers


def take_seconds(packed: np.ndarray) -> np.ndarray:
    """Put zeros for each time's minutes and seconds, and return the seconds that they stood for."""
    table = _letters(packed)
    letters, rows, seconds = table.reshape(-1), np.arange(len(packed)), np.zeros(len(packed))
    at = (table == ord(":")).argmax(axis=1) + rows * packed.itemsize
    for size in (60, 1):
        tens, ones = letters[at + 1] - ord("0"), letters[at + 2] - ord("0")
        fits = (letters[at] == ord(":")) & (tens < 6) & (ones < 10)
        rows, at = rows[fits], at[fits] + 3
        seconds[rows] += (tens * 10.0 + ones)[fits] * size
        letters[at - 2] = letters[at - 1] = ord("0")
    going, size_of_digit = (letters[at] == ord(".")) | (letters[at] == ord(",")), 0.1
    while going.any():
        rows, at = rows[going], at[going] + 1
        going = letters[at] - ord("0") < 10
        seconds[rows[going]] += (letters[at[going]] - ord("0")) * size_of_digit
        letters[at[going]] = ord("0")
        size_of_digit /= 10
    return seconds


def _letters(packed: np.ndarray) -> np.ndarray:
    return packed.view(np.uint8).reshape(len(packed), -1)
