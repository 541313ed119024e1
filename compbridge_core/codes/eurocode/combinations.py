"""Combinations of actions, and the factors that are no input (EN 1990, Annex A2; EN 1991-1-6)."""

from compbridge_core.arrays import Array
from compbridge_core.mechanics.girder.load_cases import Combination, Group

SETTLEMENT = 1.2  # for a linear analysis (Table A2.4(B))
CONSTRUCTION = 1.5  # of the people and tools on a deck that is being cast
# ψ0 of axles and of distributed traffic (Tables A2.1 and A2.3). The rail's serves for all other traffic.
ROAD_ACCOMPANYING = (0.75, 0.4)
OTHER_ACCOMPANYING = (0.8, 0.8)

PERMANENT = {
    Group.SELF_WEIGHT: 1.0,
    Group.DEAD_LOAD: 1.0,
    Group.PRESTRESS: 1.0,
    Group.SHRINKAGE: 1.0,
    Group.TENSION_STIFFENING: 1.0,
}
TRAFFIC = {Group.DISTRIBUTED_TRAFFIC: 1.0, Group.VEHICLES: 1.0}
# Traffic and temperature both have their full values, which is on the safe side of (6.14b).
CHARACTERISTIC = {**PERMANENT, **TRAFFIC, Group.TEMPERATURE: 1.0, Group.SETTLEMENT: 1.0}
TEMPERATURE = {Group.TEMPERATURE: 1.0}
FATIGUE = {**PERMANENT, Group.FATIGUE_VEHICLE: 1.0}


def quasi_permanent(*, psi: Array) -> Combination:
    """For crack control, with the fraction `psi` of the traffic."""
    return {**CHARACTERISTIC, Group.DISTRIBUTED_TRAFFIC: psi, Group.VEHICLES: psi}


def ultimate(
    *, gamma_G: Array | float, gamma_Q: Array, gamma_T: Array, has_stiffening: bool = False
) -> Combination:
    """Equation (6.10) with traffic leading.

    `gamma_T` is γ ψ0 of temperature. Tension stiffening is left out unless it `has_stiffening`.
    """
    return {
        **PERMANENT,
        Group.SELF_WEIGHT: gamma_G,
        Group.DEAD_LOAD: gamma_G,
        Group.TENSION_STIFFENING: float(has_stiffening),
        Group.DISTRIBUTED_TRAFFIC: gamma_Q,
        Group.VEHICLES: gamma_Q,
        Group.TEMPERATURE: gamma_T,
        Group.SETTLEMENT: SETTLEMENT,
    }


def accompanying(traffic_leading: Combination, *, is_road: bool) -> Combination:
    """With the traffic that accompanies a leading temperature."""
    axles, lanes = ROAD_ACCOMPANYING if is_road else OTHER_ACCOMPANYING
    return {
        **traffic_leading,
        Group.DISTRIBUTED_TRAFFIC: lanes * traffic_leading[Group.DISTRIBUTED_TRAFFIC],
        Group.VEHICLES: axles * traffic_leading[Group.VEHICLES],
    }
