"""Draws docs/effective-width.png and prints its page's figures, from results/effective_width_check."""

import sys

import matplotlib.pyplot as plt

import compbridge_core as cb

RULES = {"aashto": "AASHTO", "ec4": "EN 1994-2", "jshb": "JSHB", "ec3": "EN 1993-1-5"}
RULES |= {"cracked": "The formula"}
SAFE_SIDE = 0.939

both = cb.load(sys.argv[1] if sys.argv[1:] else "results/effective_width_check")
membrane, solid = (both[both.mesh == each].reset_index() for each in ("membrane", "solid"))
difference = membrane.crack_width / solid.crack_width - 1
is_deep = solid.web_height >= 5.5 * solid.slab_thickness
print(difference.groupby(is_deep).agg(["size", "min", "max", lambda x: (x.abs() <= 0.02).sum()]))
aspect, tension = solid.slab_width / solid.span, solid.rho * solid.nominal_stress / 3.2

figure, (widths, errors) = plt.subplots(
    2, 5, figsize=(12, 5.6), sharex=True, sharey="row", layout="constrained"
)
for above, below, (rule, title) in zip(widths, errors, RULES.items(), strict=True):
    error = 100 * (solid[f"crack_width_{rule}"] / solid.crack_width - 1)
    above.scatter(aspect, solid.width_ratio, s=8, c="0.7", label="solid elements")
    above.scatter(aspect, solid[f"width_ratio_{rule}"], s=8, c="C3", label="rule")
    above.set_title(title)
    dots = below.scatter(aspect, error, s=8, c=tension)
    below.axhspan(-100, 0, color="C3", alpha=0.08, linewidth=0)
    below.set(ylim=(-35, 50), xlabel="slab width / hogging length")
    found = error[error > -100]  # in the others, beam theory finds no crack at all
    print(
        f"{title}: {found.min():+.0f} to {found.max():+.0f} %, mean {found.mean():+.1f} %, "
        f"{len(error) - len(found)} missed, deep within 3 %: {(error.abs() <= 3)[is_deep].mean():.1%}, "
        f"{(error < -2).mean():.1%} over 2 % too narrow, {(error.abs() <= 3).mean():.1%} within 3 %"
    )
ratio = solid.width_ratio_cracked / solid.width_ratio
print(f"widths: bias {ratio.mean() - 1:+.1%}, within 5 %: {(abs(ratio - 1) <= 0.05).mean():.1%}")
print((abs(ratio - 1) <= 0.05).groupby(is_deep).agg(["size", "mean"]))
print(
    f"on the safe side: {(SAFE_SIDE * ratio <= 1).mean():.1%}; for 95 %: {1 / ratio.quantile(0.95):.3f}"
)
widths[0].set_ylabel("effective share of the slab")
widths[0].legend(markerscale=2, loc="lower left")
errors[0].set_ylabel("error of the crack width [%]")
errors[-1].text(0.1, -31, "unsafe", color="C3")
figure.colorbar(dots, ax=errors, label="ρ σ / fct", pad=0.01)
figure.savefig("docs/effective-width.png", dpi=90)
