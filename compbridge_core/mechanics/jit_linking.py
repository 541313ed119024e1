"""Compiling a kernel only as far as the kernels that call it need.

Numba links a function with all that it calls, optimises the whole and makes machine code of it. It does so
again at each level of a deep solver, though only the entry point ever runs. Leaving that to the entry point
cuts the time to a third. These classes are private to Numba, so pyproject.toml bounds its version.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NeverRun:
    def set_env(self, name: str, environment: Any) -> None:
        """Without machine code, there is no place for the function's Python objects."""


class _ForLinking(JITCodeLibrary):
    codegen = _NeverRun()

    def finalize(self) -> None:
        """Optimises the function's own code, before what it calls is linked in."""
        super()._optimize_final_module()
        super().finalize()

    def _optimize_final_module(self) -> None:
        """The entry point optimises the whole."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class CompilerForLinking(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
