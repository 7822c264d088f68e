"""The numbers that a browser or a word processor prints for a list."""

from typing import Literal

Numeral = Literal["1", "01", "a", "A", "i", "I", "*"]

_ROMAN = (
    (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl"),
    (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
)  # fmt: skip
_SIGNS = "*†‡§"


def numeral(number: int, form: Numeral) -> str:
    if form == "1" or not 0 < number < 4000:
        return str(number)
    rounds, place = divmod(number - 1, len(_SIGNS) if form == "*" else 26)
    match form:
        case "01":
            return f"{number:02}"
        case "*":
            return _SIGNS[place] * (rounds + 1)
        case "a" | "A":
            return chr(ord(form) + place) * (rounds + 1)
        case _:
            return _roman(number).upper() if form == "I" else _roman(number)


def _roman(number: int) -> str:
    letters = ""
    for value, letter in _ROMAN:
        times, number = divmod(number, value)
        letters += letter * times
    return letters
