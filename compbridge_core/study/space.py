"""The space of cases: a product of factors, of which only the rows asked for are ever built."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import Coded, Column, Columns, take
from compbridge_core.study.sample import Sample

MOST_CASES = 10**12


@dataclass(frozen=True)
class Listed:
    """Values given one by one: the table of cases, or one axis of the grid."""

    columns: dict[str, Column]
    is_table: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def size(self) -> int:
        return len(next(iter(self.columns.values())))

    def at(self, positions: Array) -> Columns:
        return take(self.columns, positions)


Factor = Listed | Sample


@dataclass(frozen=True)
class Space:
    """Every combination of its factors, the last changing fastest."""

    factors: tuple[Factor, ...]

    @cached_property
    def size(self) -> int:
        return prod(factor.size for factor in self.factors)

    @cached_property
    def strides(self) -> list[int]:
        """For each factor, how many cases in a row share one of its values."""
        sizes = [factor.size for factor in self.factors]
        return [prod(sizes[index + 1 :]) for index in range(len(sizes))]

    @property
    def names(self) -> list[str]:
        return [name for factor in self.factors for name in factor.names]

    @property
    def sample(self) -> Sample | None:
        return next((each for each in self.factors if isinstance(each, Sample)), None)

    @property
    def settings(self) -> "Space":
        """The combinations of everything but the sample, at each of which it is drawn."""
        return Space(tuple(each for each in self.factors if each is not self.sample))

    def split(self, cases: Array) -> tuple[Array, Array]:
        """Each case's number among the `settings`, and its position in the sample."""
        index = next(n for n, each in enumerate(self.factors) if each is self.sample)
        outer, inner = np.divmod(cases, self.strides[index])
        before, position = np.divmod(outer, self.factors[index].size)
        return before * self.strides[index] + inner, position

    def positions(self, cases: Array) -> list[Array]:
        """For each factor, which of its values each case has."""
        pairs = zip(self.factors, self.strides, strict=True)
        return [cases // stride % factor.size for factor, stride in pairs]

    def at(self, cases: Array) -> Columns:
        """The varied inputs of any cases."""
        columns: Columns = {}
        for factor, positions in zip(self.factors, self.positions(cases), strict=True):
            columns |= factor.at(positions)
        return columns

    def rows(self, start: int, stop: int) -> Columns:
        """The varied inputs of consecutive cases. Repeating runs is faster than dividing."""
        columns: Columns = {}
        for factor, stride in zip(self.factors, self.strides, strict=True):
            runs = np.arange(start // stride, (stop - 1) // stride + 1)
            lengths = np.minimum((runs + 1) * stride, stop) - np.maximum(runs * stride, start)
            for name, column in factor.at(runs % factor.size).items():
                if isinstance(column, Coded):
                    columns[name] = Coded(np.repeat(column.codes, lengths), column.values)
                else:
                    columns[name] = np.repeat(column, lengths)
        return columns

    def row_width(self, count: int) -> int:
        """The stride that folds `count` consecutive cases into the squarest grid.

        Each row then has one value of every slower factor, and each column one of every faster.
        """
        return min([*self.strides, self.size], key=lambda width: count / width + min(width, count))

    def grid(self, rows: range, width: int) -> Columns:
        """The varied inputs of whole `rows` of that width, as [row, 1] or [1, column]."""
        columns: Columns = {}
        for factor, stride in zip(self.factors, self.strides, strict=True):
            cases = width * np.array(rows) if stride >= width else np.arange(width)
            for name, column in factor.at(cases // stride % factor.size).items():
                columns[name] = column[:, None] if stride >= width else column[None]
        return columns

    def spread(self, count: int) -> Array:
        """At most `count` cases from all over the space, the first and the last among them."""
        if self.size <= count:
            return np.arange(self.size)
        inner = np.random.default_rng(0).integers(self.size, size=max(count - 2, 0))
        return np.unique([0, *inner, self.size - 1])
