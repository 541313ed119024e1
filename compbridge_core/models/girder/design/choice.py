"""Which design code a batch of girders has."""

from compbridge_core.models.girder.design.eurocode.code import Eurocode
from compbridge_core.models.girder.inputs.record import GirderInputs
from compbridge_core.models.girder.setup import Girders


def girders_of(given: GirderInputs) -> Girders:
    return Girders.of(given, Eurocode(given))
