"""The units, symbols and descriptions with which a report shows a study's columns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from compbridge_core.arrays import Array
from compbridge_core.errors import InputError
from compbridge_core.pipeline.store.tables import described
from compbridge_core.report.symbols import usual_symbols
from compbridge_core.report.text import shown, with_unit
from compbridge_core.study.names import PARAMETER
from compbridge_core.study.units.parsing import convert
from compbridge_core.study.untyped import CaseValue, Json
from compbridge_core.unit_systems import DISTANCE, SI, US, ShownUnit, has_us_unit, kind_of, readable

# Values that are usually at least this large are given in the larger unit.
_LARGER_UNITS = {
    "mm": (5000, "m"),
    "mm3": (1e6, "cm3"),
    "mm4": (1e8, "cm4"),
    "day": (3650, "years"),
}
_QUALIFIER = re.compile(r"^(For [^:]*|Of that): ")  # such as the method that reads an input
_REFERS_BACK = re.compile(r"^(Its|Their|The same|That|Or|As|Of their)\b")
_PERCENTAGES = r"(^|_)rho($|_)|^probability(_\d+)?(_low|_high|_in_search)?$"
_IN_US_UNITS = re.compile(
    r"(?i)\b(in|inch|inches|ft|foot|feet|kips?|lb[sfm]?|[kp](si|lf|sf|cf))(?![a-z])"
)
_LONGEST_WORDS = 48
_LONGEST_TITLE = 34
_SHORTEST_WORD = 4


@dataclass(frozen=True)
class Naming:
    """How to show the columns of a `schema`: their names, descriptions, units and values.

    By column, `typed` has the unit that the study wrote, `usual` the typical magnitude, which selects a
    larger unit, and `noise` the magnitude below which a value is shown as zero.
    """

    schema: pa.Schema
    typed: Mapping[str, str]
    usual: Mapping[str, float]
    noise: Mapping[str, float]
    symbols: Mapping[str, str] = field(default_factory=dict)
    system: str = SI

    @classmethod
    def of_stored(cls, table: pa.Table, manifests: Sequence[Mapping[str, Json]]) -> "Naming":
        """Build a naming for stored rows without their studies. The first manifest takes precedence."""
        typed: dict[str, str] = {}
        symbols: dict[str, str] = {}
        for manifest in reversed(manifests):
            typed |= manifest.get("typed_units", {})
            is_shipped = ":" not in manifest["study"]["model"]
            symbols |= manifest.get(
                "symbols", usual_symbols(table.schema.names if is_shipped else ())
            )
        usual = {}
        for name in (each.name for each in table.schema if each.type == pa.float64()):
            sizes = np.abs(table[name].to_numpy())
            if len(sizes := sizes[np.isfinite(sizes)]):
                usual[name] = float(sizes.mean())
        return cls(table.schema, typed, usual, {}, symbols, manifests[0].get("unit_system", SI))

    def with_schema(self, schema: pa.Schema) -> "Naming":
        """Return a naming that shows another table's columns in the same units."""
        return replace(self, schema=schema)

    def with_columns(self, units: Mapping[str, str]) -> "Naming":
        """Return a naming with further columns, which have these `units` and no description."""
        further = [described(name, pa.float64(), "", unit) for name, unit in units.items()]
        return self.with_schema(pa.schema([*self.schema, *further]))

    def symbol(self, name: str) -> str:
        return self.symbols.get(self.called(name), "")

    def title(self, name: str, symbol: str, *, has_unit: bool = True) -> str:
        """Return an axis title such as "Crack width, wk [mm]", with `symbol` as the text of its symbol."""
        words = self.words(name).partition(",")[0]
        if not words or len(words) > _LONGEST_TITLE:
            words = self.called(name)
            if self.symbol(name) and len(words.partition("_")[0]) < _SHORTEST_WORD:
                words = ""  # the name only spells the symbol
            elif words.isidentifier():
                words = re.sub(r"(.*) (initial|final)$", r"\2 \1", words.replace("_", " "))
        if re.match(r"[a-z]{3,}( [a-z]|$)", words):  # words, and no expression
            words = words[0].upper() + words[1:]
        text = ", ".join(filter(None, [words, symbol if self.symbol(name) else ""]))
        unit = self.unit(name).text
        return f"{text} [{unit}]" if unit and has_unit else text

    def _declared(self, name: str, key: bytes) -> str:
        return self.schema.field(name).metadata[key].decode()

    def called(self, name: str) -> str:
        """Return the name to show for a column, which for an objective is its expression."""
        return self._declared(name, b"meaning") if re.fullmatch(r"objective(_\d+)?", name) else name

    def meaning(self, name: str) -> str:
        """Return the column's declared meaning, or "" for a parameter of the study."""
        name = self.called(name)
        meaning = self._declared(name, b"meaning") if name in self.schema.names else ""
        return "" if meaning == PARAMETER else meaning

    def words(self, name: str) -> str:
        """Return a short description from the start of the column's meaning.

        It is "" if that would be long, would only repeat the name, or refers back to another input's
        meaning.
        """
        words = re.split(r"[;:]", _QUALIFIER.sub("", self.meaning(name)))[0]
        if _REFERS_BACK.search(words):
            return ""
        if len(words) > _LONGEST_WORDS:
            words = words.partition(",")[0]
        said = {*re.split(r"[\W_]+", self.called(name).lower()), "of", "the", "a"}
        if len(words) > _LONGEST_WORDS or {*re.findall(r"\w+", words.lower())} <= said:
            return ""
        is_plain_word = re.match("(?!Poisson|Young)[A-Z][a-z ]", words)
        return words[0].lower() + words[1:] if is_plain_word else words

    def worded(self, name: str) -> str:
        """Return the name for use in a sentence, with its description in brackets.

        A description that begins with the name, such as "prestress of the slab", stands alone.
        """
        words = self.words(name)
        if words.startswith(f"{self.called(name)} of "):
            return words
        return f"{self.called(name)} ({words})" if words else self.called(name)

    def unit(self, name: str) -> ShownUnit:
        """Return the unit in which a column is shown, with the factor from its stored unit."""
        stored = self._declared(name, b"unit")
        called = self.called(name)
        least, larger = _LARGER_UNITS.get(stored, (np.inf, ""))
        wanted = self.typed.get(called) or (larger if self.usual.get(name, 0) >= least else "")
        if self.system == US and has_us_unit(stored) and not _IN_US_UNITS.search(wanted):
            return readable(
                DISTANCE if wanted == "m" and called not in self.typed else kind_of(called, stored),
                US,
            )
        if not (wanted or stored) and re.search(_PERCENTAGES, called) and called.isidentifier():
            wanted = "%"
        with suppress(InputError):  # a model's own unit converts to nothing
            if wanted:
                factor = (
                    convert(f"1 {stored}", wanted) if stored else 1 / convert(f"1 {wanted}", "")
                )
                return ShownUnit(wanted.translate(str.maketrans("234*", "²³⁴·")), factor)
        return ShownUnit("days", 1.0) if stored == "day" else readable(stored, SI)

    def label(self, name: str) -> str:
        """Return the name with its unit, for a heading."""
        return with_unit(self.called(name), self.unit(name).text)

    def scaled(self, name: str, values: Iterable[float] | float) -> Array:
        """Convert stored values to the unit that is shown, with rounding noise set to zero."""
        numbers = np.asarray(values, float)
        return (
            np.where(np.abs(numbers) < self.noise.get(name, 0), 0, numbers) * self.unit(name).factor
        )

    def number(self, name: str, value: CaseValue, digits: int = 4) -> str:
        """Format any stored value in the unit that is shown, without writing that unit."""
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, list | tuple) and value and not isinstance(value[0], Mapping):
            return " + ".join(self.number(name, each, digits) for each in value)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if is_number and value == np.inf:
            return "rigid" if "stiffness" in name else "∞"
        return shown(float(self.scaled(name, value)) if is_number else value, digits=digits)

    def quantity(self, name: str, value: object, digits: int = 4) -> str:
        """Format a stored value with its unit."""
        unit = "" if isinstance(value, float) and value == np.inf else self.unit(name).text
        return f"{self.number(name, value, digits)} {unit}".strip()

    def setting(self, values: Mapping[str, CaseValue]) -> str:
        """Format inputs as "t1 = 28 days, rho = 1.5 %". A label is given in quotes, without its name."""
        return ", ".join(
            f"“{value}”" if name == "label" else f"{name} = {self.quantity(name, value)}"
            for name, value in values.items()
        )
