"""All the inputs of a batch of girders, in one record."""

from dataclasses import dataclass

from compbridge_core.modelling.typed import inputs_of
from compbridge_core.models.ageing import LawInputs, MethodInputs
from compbridge_core.models.girder.inputs.actions import Actions, Traffic
from compbridge_core.models.girder.inputs.construction import Construction
from compbridge_core.models.girder.inputs.design import Analysis, Checks, Rates
from compbridge_core.models.girder.inputs.structure import Materials, Structure, Studs


@dataclass(frozen=True, kw_only=True)
class GirderInputs(
    Rates,
    Checks,
    Analysis,
    MethodInputs,
    LawInputs,
    Construction,
    Traffic,
    Actions,
    Materials,
    Studs,
    Structure,
):
    """Each number is an array over the cases, each list is [case, item], and a choice is one value."""


INPUTS = inputs_of(GirderInputs)
GROUPS = {
    "Spans, plates and slab": inputs_of(Structure),
    "Studs": inputs_of(Studs),
    "Materials": inputs_of(Materials),
    "Actions": inputs_of(Actions),
    "Traffic": inputs_of(Traffic),
    "Construction and tendons": inputs_of(Construction),
    "Creep and shrinkage": (*inputs_of(LawInputs), *inputs_of(MethodInputs)),
    "Analysis": inputs_of(Analysis),
    "Design checks": inputs_of(Checks),
    "Prices and carbon": inputs_of(Rates),
}
