"""The working of a calculation: each formula with its symbols, its numbers and its result.

    slenderness = step("λ̄_w", 0.76 * np.sqrt(fy / tau_cr), "Slenderness in shear", clause="5.3(3)")

`step` returns its value. Only while a sheet is being made does it also read its own expression from the
source, so the formula that is printed is the one that was computed. An array in that expression is
printed by the symbol that an earlier `step` or `known` gave it.

`recording` keeps the steps, `formulas` reads and prints expressions, and `rows` follows one result back.
"""

from compbridge_core.steps.recording import is_recording, known, step

__all__ = ["is_recording", "known", "step"]
