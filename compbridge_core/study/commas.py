"""Lists of numbers whose commas or spaces can be read in two ways."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from compbridge_core.errors import InputError, note
from compbridge_core.study.units import convert, split_quantity

_BARE = re.compile(r"[\d.,eE+-]+")


class Bracketed(list[Any]):
    """A list as YAML reads it. Only a comma, without a space, follows the items that are `touching`."""

    def __init__(
        self, items: Iterable[Any] = (), *, touching: Sequence[int] = (), is_spaced: bool = False
    ) -> None:
        super().__init__(items)
        self.touching, self.is_spaced = touching, is_spaced


def settled(items: Sequence[Any], unit: str, is_possible: Callable[[str], bool]) -> list[Any]:
    """The items of a list of numbers in `unit`, as YAML has them, unless that is in doubt.

    `[2,5 %, 8 %]` starts with 2.5 %, since all its values then have a unit. Other doubts are refused.
    """
    kept = list(items)
    if isinstance(items, Bracketed):
        _ask_about_spaces(items, is_possible)
        pairs = [n for n in items.touching if not {n - 1, n + 1} & {*items.touching}]
        bare = [n for n, each in enumerate(items) if _BARE.fullmatch(str(each))]
        all_have_units = items.is_spaced and bare == pairs
        for number in reversed(items.touching):
            whole, rest = items[number : number + 2]
            if (
                number in pairs
                and _is_in_another_unit(rest, unit)
                and (all_have_units or not is_possible(whole))
            ):
                note(f"'{whole},{rest}' is read as {whole}.{rest}")
                kept[number : number + 2] = [f"{whole},{rest}"]
            elif re.match(r"0\d", rest) or (
                number in pairs and _looks_decimal(items, number, unit)
            ):
                raise InputError(
                    f"'{whole},{rest}' may be one number or two. Write {whole}.{rest} with a point, "
                    "or put a space after the comma."
                )
            elif items.is_spaced or not _BARE.fullmatch(rest):
                note(f"'{whole},{rest}' is read as two values")
    texts = [each for each in kept if isinstance(each, str) and re.search("[1-9]", each)]
    unitless = next(filter(_BARE.fullmatch, texts), None)
    if unitless and any(_is_in_another_unit(each, unit) for each in texts):
        note(f"{unitless} has no unit, though others have; it is read as {unitless} {unit}".strip())
    return kept


def _is_in_another_unit(text: str, unit: str) -> bool:
    try:
        return convert(f"1 {split_quantity(text)[1]}", unit) != 1
    except InputError:
        return False


def _looks_decimal(items: Bracketed, number: int, unit: str) -> bool:
    whole, rest = items[number : number + 2]
    if _is_in_another_unit(rest, unit):
        return True
    if not items.is_spaced or re.match(r"\d+[eE]", rest):
        return False
    # `[1,5, 2]` is in order only with a decimal comma, and `[7,14, 28]` is so without.
    try:
        values = [convert(each, unit) for each in items]
    except (InputError, AttributeError):
        return False
    return int(whole) == 0 or not all(a < b for a, b in pairwise(values))


def _ask_about_spaces(items: Bracketed, is_possible: Callable[[str], bool]) -> None:
    for text in map(str, items):
        if re.fullmatch(r"\d{1,3}( [1-9]\d\d)+\D*", text) and is_possible(text.split()[0]):
            raise InputError(
                f"'{text}' may be one number or several. Leave out the spaces, or add commas."
            )
