"""The sources of a work centre's hours. Rules, costing, tables and charts loop over this list."""

from dataclasses import dataclass
from typing import Any

from capacity_model.plant import WorkCentre


@dataclass(frozen=True)
class Source:
    """Its `name` gives the fields: `<name>_hours` is the limit in a Capacity and the hours used in
    a Staffing, `<name>_cost` the rate in a WorkCentre, and `<name>` the sum in Costs."""

    name: str
    per_employee: bool  # whether the limit grows with the headcount
    paid_by_the_hour: bool = True  # or else by the payroll, used or not

    @property
    def label(self) -> str:
        return self.name.capitalize()

    @property
    def field(self) -> str:
        return f"{self.name}_hours"

    def hours(self, row: object) -> float:
        """Of a Capacity or a Staffing."""
        return float(getattr(row, self.field))

    def limit(self, capacity: object, employees: Any) -> Any:
        """`employees` may be infinite, or an expression of a model."""
        hours = self.hours(capacity)
        return hours * employees if self.per_employee and hours else hours

    def rate(self, centre: WorkCentre) -> float:
        return float(getattr(centre, f"{self.name}_cost")) if self.paid_by_the_hour else 0.0


REGULAR = Source("regular", per_employee=True, paid_by_the_hour=False)
OVERTIME = Source("overtime", per_employee=True)
AGENCY = Source("agency", per_employee=False)

SOURCES = (REGULAR, OVERTIME, AGENCY)  # at the same rate, the earlier is used first
PAID_SOURCES = tuple(source for source in SOURCES if source.paid_by_the_hour)
