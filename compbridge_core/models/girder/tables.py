"""One girder's diagrams along the beam, and its history through time."""

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder import extremes, records
from compbridge_core.mechanics.girder.analysis import Wanted
from compbridge_core.mechanics.girder.layout import JOINT_CLEARANCE
from compbridge_core.models import ageing
from compbridge_core.models.girder.analyses import Analysed, Analyser
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.outputs import DIAGRAMS
from compbridge_core.models.girder.places import changes, places
from compbridge_core.models.girder.setup import Girders

_STEPS = 200  # in each span
_THROUGH_TIME = (
    records.DEFLECTION,
    records.SLIP,
    records.SLAB_TOP,
    records.STEEL_TOP,
    records.STEEL_BOTTOM,
)


def _places(girders: Girders) -> Array:
    """Those of the first case. A change has a row on each side, and unless it is over a pier none on it."""
    changing = changes(girders)
    x = places(girders, changing, steps=_STEPS)[0]
    # The mean over a metre bends where it reaches a change.
    reach = (
        np.append(changing[0], girders.supports[0, [0, -1]])[:, None]
        + np.array([-0.5, 0.5]) * records.CONNECTOR_LENGTH
    )
    x = np.append(x, reach[(reach > 0) & (reach < x[-1])])
    is_on_change = (
        np.abs(x[:, None] - changing[0]).min(axis=1, initial=np.inf) < JOINT_CLEARANCE / 2
    )
    return np.unique(np.round([*x[~is_on_change], *girders.supports[0]], 6))


def _drawn(girders: Girders, x: Array, kinds: range | tuple[int, ...]) -> Analysed:
    # A rigid connection has its full force right up to the ends, but none at them.
    inside = np.tile(np.clip(x, 1e-2, x[-1] - 1e-2), (len(girders), 1))
    analysed = Analyser(girders).analyse(wanted=Wanted(inside, kinds, peaks=()))
    analysed.found.diagrams[girders.is_rigid, :, records.SLIP] = 0.0
    return analysed


def diagrams(given: GirderInputs) -> dict[str, Array]:
    girders = Girders.of(given)
    x = _places(girders)
    drawn = _drawn(girders, x, range(records.READABLE)).found.diagrams[0]
    table = {"x": x, "zone": girders.zones.number_at(x[None])[0] + 1.0}
    table |= {name: sizes[0] for name, sizes in vars(girders.zones.at(x[None]).plates).items()}
    kinds = {name: getattr(records, kind) for name, (kind, _, _) in DIAGRAMS.items()}
    for name, kind in (kinds | {"rebar_stress": records.BARS}).items():
        events = drawn[:, kind].T
        table[f"{name}_initial"], table[f"{name}_final"] = (
            events[extremes.INITIAL],
            events[extremes.FINAL],
        )
        for side, (end, worse) in enumerate((("min", np.minimum), ("max", np.maximum))):
            in_service = table[f"{name}_service_{end}"] = events[extremes.IN_SERVICE + side]
            table[f"{name}_{end}"] = worse(in_service, events[extremes.IN_CONSTRUCTION + side])
            table[f"{name}_traffic_{end}"] = events[extremes.OF_TRAFFIC + side]
    table["launch_moment_min"] = table["launch_moment_max"] = np.full(len(x), np.nan)
    if given.launched:
        envelope = girders.launches[0]
        table["launch_moment_min"] = np.interp(x, envelope.x, envelope.hogging)
        table["launch_moment_max"] = np.interp(x, envelope.x, envelope.sagging)
    return table


def history(given: GirderInputs) -> dict[str, Array]:
    """Each stage of construction, then the girder at ever later ages."""
    girders = Girders.of(ageing.through_time(given))
    analysed = _drawn(girders, _places(girders), _THROUGH_TIME)
    at_rest, pier_moments = (
        analysed.found.diagrams[..., extremes.FINAL],
        analysed.found.results["pier_moment_final"],
    )
    table = _extremes(girders.given.t, at_rest, pier_moments)
    if not girders.is_staged[0]:
        return table
    times, stages = analysed.stages[0]
    moments = stages.supports[..., extremes.PIER_MOMENT]
    largest = moments[np.arange(len(moments)), np.abs(moments).argmax(axis=1)]
    built = _extremes(times, stages.values.reshape(len(times), -1, records.KINDS), largest)
    built["slip"] *= ~girders.is_rigid[0]
    return {name: np.append(built[name], table[name]) for name in table}


def _extremes(t: Array, values: Array, pier_moments: Array) -> dict[str, Array]:
    """From `values` [time, place, kind]."""
    return {
        "t": t,
        "deflection": values[..., records.DEFLECTION].max(axis=1),
        "pier_moment": pier_moments,
        "slip": np.abs(values[..., records.SLIP]).max(axis=1),
        "slab_stress": values[..., records.SLAB_TOP].max(axis=1),
        "steel_stress": np.abs(values[..., [records.STEEL_TOP, records.STEEL_BOTTOM]]).max(
            axis=(1, 2)
        ),
    }
