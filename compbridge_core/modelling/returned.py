"""Reading what a model's function returns, whatever a user has put there."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.errors import InputError, nearest
from compbridge_core.modelling.arguments import Shape
from compbridge_core.modelling.columns import Coded, Column
from compbridge_core.modelling.declaration import Model, Output

_MASKS = ("flags", "failures")
_MEANT_AS = {"fail": "failures", "failed": "failures", "flagged": "flags"}


class Returned:
    """Each output, and for each reason a mask of the cases that it flags or fails."""

    def __init__(self, model: Model, returned: Any, shape: Shape) -> None:
        self._model, self._shape = model, shape
        if not isinstance(returned, Mapping):
            raise self._fault("its function must return a dict of the outputs")
        for key in returned.keys() - model.output.keys() - {*_MASKS}:
            if meant := _MEANT_AS.get(key) or nearest(str(key), _MASKS, 0.85):
                raise self._fault(f"its function returns '{key}'. The key is '{meant}'")
        self.flags, self.failures = (self._masks(key, returned.get(key)) for key in _MASKS)
        self._values = {}
        for output in model.outputs:
            if output.name not in returned:
                raise self._fault(
                    f"the output '{output.name}' is declared, but its function does not return it"
                )
            value = returned[output.name]
            self._values[output.name] = (
                np.asarray(value) if output.choices else self._numbers(output, value)
            )

    def column(self, output: Output) -> Column:
        values = self._values[output.name]
        if not output.choices:
            return self._spread(output, values)
        codes = np.select(
            [values == choice for choice in output.choices], range(len(output.choices)), -1
        )
        if (codes < 0).any():
            raise self._fault(
                f"the output '{output.name}' must be one of its choices, not '{values[codes < 0][0]}'"
            )
        return Coded(self._spread(output, codes), list(output.choices))

    def _fault(self, text: str) -> InputError:
        return InputError(f"model {self._model.name}: {text}.")

    def _spread(self, output: Output, values: Array) -> Array:
        try:
            return np.broadcast_to(values, self._shape).reshape(-1)
        except ValueError:
            raise self._fault(
                f"the output '{output.name}' must hold one number for each case"
            ) from None

    def _numbers(self, output: Output, value: Any) -> Array:
        if hasattr(value, "units") and hasattr(value, "magnitude"):
            raise self._fault(
                f"the output '{output.name}' carries a unit. Return numbers in its declared one"
            )
        try:
            numbers = np.asarray(value)
            hidden = np.asarray(
                getattr(value, "mask", False) if isinstance(value, np.ndarray) else False
            )
            if hidden.any():
                numbers = np.where(hidden, np.nan, numbers)
                if not output.optional:
                    self.failures[f"{output.name} is masked"] = hidden
            if numbers.dtype.kind == "c":
                self.failures[f"{output.name} is complex"] = np.abs(numbers.imag) > 1e-12 * np.abs(
                    numbers
                )
                numbers = numbers.real
            numbers = np.asarray(numbers, dtype=float)
        except (TypeError, ValueError):
            raise self._fault(
                f"the output '{output.name}' must hold one number for each case"
            ) from None
        if not np.isfinite(numbers).all():
            wrong = np.isinf(numbers) if output.optional else ~np.isfinite(numbers)
            self.failures[f"{output.name} is not finite"] = wrong
        return numbers

    def _masks(self, key: str, given: Any) -> dict[str, Array]:
        if given is not None and not isinstance(given, Mapping):
            raise self._fault(
                f"'{key}' must map each reason to a mask of cases, as in {{'too thin': t < 8}}"
            )
        masks = {}
        for reason, mask in (given or {}).items():
            try:
                masks[str(reason)] = np.broadcast_to(np.asarray(mask, bool), self._shape)
            except (TypeError, ValueError):
                raise self._fault(
                    f"{key}: '{reason}' must be true or false for each case"
                ) from None
        return masks
