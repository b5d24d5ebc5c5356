"""What saving energy gives."""

from msgspec import Struct

from pointwork.plan.plan import Plan, Status


class TrainEnergy(Struct, frozen=True, kw_only=True):
    """Energy is that at the wheel. `fastest` is the same route and orders, driven flat out."""

    id: str
    energy_mj: float
    fastest_energy_mj: float
    delay_s: float
    fastest_delay_s: float
    exit_s: float
    fastest_exit_s: float

    @property
    def saving_percent(self) -> float:
        return _percent(self.energy_mj, self.fastest_energy_mj)


class EnergyResult(Struct, frozen=True, kw_only=True):
    """Both plans are for the project with the dynamics on.

    If the trains cannot be dispatched, the energies are None and `plan.reason` says why.
    """

    status: Status
    energy_mj: float | None
    fastest_energy_mj: float | None
    allowed_delay_s: float
    trains: tuple[TrainEnergy, ...] = ()  # without those that are cancelled
    plan: Plan
    fastest_plan: Plan
    warnings: tuple[str, ...] = ()
    complete: bool = True  # False if the search fell short for some train; a warning says why

    @property
    def saving_percent(self) -> float:
        return _percent(self.energy_mj or 0.0, self.fastest_energy_mj or 0.0)


def _percent(energy_mj: float, fastest_mj: float) -> float:
    return 100 * (fastest_mj - energy_mj) / fastest_mj if fastest_mj else 0.0
