"""A file that gives other defaults to some inputs, such as a national annex.

Its value in a case is one text with the file's name and its contents. So stored results do not depend on
the file, and two files differ exactly where their values or their sources do.
"""

import json
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

_MARK = " | "


class Defaults(NamedTuple):
    """Inputs whose defaults depend on other inputs.

    `function` takes the given inputs and the declared defaults, and returns the defaults that change.
    """

    names: Collection[str]
    reads: Collection[str]
    function: Callable[[Mapping[str, Any], Mapping[str, Any]], dict[str, Any]]


def packed(name: str, entries: Mapping[str, tuple[Any, str]]) -> str:
    """The text for a file with these values, each beside its source."""
    return f"{name}{_MARK}{json.dumps(entries, ensure_ascii=False, sort_keys=True)}"


def is_packed(text: str) -> bool:
    return f"{_MARK}{{" in text and text.endswith("}")


def name_in(text: str) -> str:
    """The file's name. Any other text is left as it is."""
    return text.partition(f"{_MARK}{{")[0] if is_packed(text) else text


@lru_cache(maxsize=64)
def entries_in(text: str | None) -> dict[str, tuple[Any, str]]:
    entries = json.loads(text[len(name_in(text) + _MARK) :]) if text else {}
    return {
        name: (tuple(value) if isinstance(value, list) else value, source)
        for name, (value, source) in entries.items()
    }


def values_in(text: str | None) -> dict[str, Any]:
    return {name: value for name, (value, _) in entries_in(text).items()}
