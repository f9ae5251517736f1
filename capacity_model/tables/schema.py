"""Every sheet and column of the workbook, defined once.

The reader, the writer, the template, the editors' help and docs/workbook.md all follow this.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import Any, Literal, get_args

from capacity_model import plant
from capacity_model.plant.periods import MONDAY_TO_FRIDAY
from capacity_model.tables import limits

FORMAT_VERSION = 3

Kind = Literal[
    "name", "names", "choice", "yes/no", "date", "period", "weekdays",
    "whole", "people", "number", "hours", "money", "share",
]  # fmt: skip
NUMERIC_KINDS = frozenset({"whole", "people", "number", "hours", "money", "share"})
_MOST = {
    "whole": limits.MOST_EMPLOYEES,
    "people": limits.MOST_EMPLOYEES,
    "number": 1e6,
    "hours": limits.MOST_HOURS,
    "money": limits.MOST_MONEY,
    "share": 1,
}


@dataclass(frozen=True)
class Column:
    """A column of a sheet, or a row of Settings."""

    name: str
    field: str  # of the sheet's class in `plant`
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    default: Any = None
    blank: str = ""  # what a blank means, where `default` does not say it
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    least: float = 0
    most: float | None = None
    above_zero: bool = False
    extra: bool = False  # shown only to a plant that uses it
    word: str = ""  # may stand in place of a figure

    @property
    def largest(self) -> float:
        return _MOST[self.kind] if self.most is None else self.most

    @property
    def when_blank(self) -> str:
        if self.blank or self.default is None:
            return self.blank
        if self.kind == "yes/no":
            return "yes" if self.default else "no"
        return f"{self.default:g}" if self.kind in NUMERIC_KINDS else str(self.default)

    @property
    def guidance(self) -> str:
        """The help, with the unit and the meaning of a blank."""
        unit = f" Unit: {self.unit}." if self.unit else ""
        blank = " Required." if self.required else f" Blank: {self.when_blank}."
        return self.help + unit + blank


@dataclass(frozen=True)
class Sheet:
    """One table. After its columns it may have one more for each work centre or period."""

    name: str
    field: str  # of Plant
    row_type: type
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]  # the fields that no two rows may share
    required: bool = False
    aliases: tuple[str, ...] = ()
    across: Literal["work centre", "period"] | None = None
    across_column: Column | None = None
    extra: bool = False

    @property
    def guide(self) -> list[tuple[str, Column]]:
        """The columns, or for Settings the rows, each under the name that help gives it."""
        columns = SETTING_ROWS if self is SETTINGS else self.columns
        across = [(f"one for each {self.across}", self.column(None))] if self.across else []
        return [*((column.name, column) for column in columns), *across]

    def column(self, header: object) -> Column:
        """The column under one of the headers that `table_of` gives."""
        found = next((c for c in self.columns if c.name == header), self.across_column)
        if found is None:
            raise KeyError(header)
        return found


NO_LIMIT = "no limit"
NO_LINK = "none"
_YES_NO = ("yes", "no")
_EACH = "hours per employee and period"
_PER_PERIOD_LATE = "money per period late"

# fmt: off
SETTING_ROWS = (
    Column("Format version", "format_version", "whole",
           "The version of this workbook's layout: 1, 2 or 3.", default=FORMAT_VERSION,
           least=1),
    Column("Periods", "periods", "whole", "The length of the horizon. Periods count from 1.",
           required=True, least=1, most=limits.MOST_PERIODS,
           aliases=("Horizon", "Planning horizon", "Number of periods")),
    Column("First period", "first_period", "date",
           "The first day of period 1. With it, periods are labelled by date, and a date may "
           "stand wherever a period does.", blank="periods are numbers", aliases=("Start date",)),
    Column("Period length", "period_length", "choice", "How long one period is.",
           default="month", choices=get_args(plant.PeriodLength)),
    Column("Fixed capacity periods", "fixed_capacity_periods", "whole",
           "Nobody is hired or let go in this many first periods (FC).",
           unit="periods", default=0, aliases=("FC", "Fixed capacity", "Fixed periods")),
    Column("Minimum employment periods", "minimum_employment_periods", "whole",
           "Whoever is hired stays for at least this long (ME).", unit="periods", default=0,
           aliases=("ME", "Minimum employment")),
    Column("Protect current staff", "protect_current_staff", "yes/no",
           "Whether minimum employment also covers today's people.", default=True,
           choices=_YES_NO),
    Column("Gamma", "gamma", "number",
           "How many activities per work centre and fixed period may overrun at once. "
           "It may be fractional.", default=0.0, aliases=("Γ", "Budget of uncertainty")),
    Column("Currency", "currency", "name", "A label for money, such as EUR.", blank="no label"),
    Column("Late cost", "late_cost", "money",
           "Lets orders run late, at this cost. It holds for each order that has none of its own.",
           unit=_PER_PERIOD_LATE, blank="deadlines are hard", extra=True),
    Column("Dates inside a period", "dates_inside_a_period", "choice",
           "With nearest, a deadline counts to the nearest end of a period, and a release to the "
           "nearest start.", blank="nearest; containing if Format version is 1 or 2",
           choices=get_args(plant.DateRule), extra=True),
    Column("No layoffs", "no_layoffs", "yes/no", "No headcount falls after the fixed periods.",
           default=False, choices=_YES_NO, extra=True),
    Column("Hiring freeze", "hiring_freeze", "yes/no",
           "No headcount rises after the fixed periods.", default=False, choices=_YES_NO,
           extra=True),
    Column("Working days", "working_days", "weekdays",
           "Such as Mon-Sat or Sun-Thu. Holidays and due dates count these days.",
           default=MONDAY_TO_FRIDAY, aliases=("Workdays", "Working week"), extra=True),
    Column("Usual load", "usual_load", "share",
           "How busy the plant usually is. Beyond the booked work, orders still to come are "
           "expected to fill each work centre this far.", unit="share of today's regular hours",
           blank="no new orders are expected", most=2, aliases=("Normal load",), extra=True),
    Column("Start day", "start_day", "whole",
           "The day of the month on which periods start, where First period is the last day of a "
           "shorter month. Closing a period fills it in.", blank="that of First period",
           least=29, most=31, extra=True),
)

_WORK_CENTRE = Column("Work centre", "work_centre", "name", "A name from Work centres.",
                      required=True, aliases=("Centre", "Work centre name", "WC"))
_ORDER = Column("Order", "order", "name", "A name from Orders.", required=True,
                aliases=("Project", "Order name", "Order number", "Order no", "Order ID"))
_PART = Column("Part", "part", "name", "The part's name. A part is made or bought whole.",
               required=True, aliases=("Component", "Part name"))
_EMPLOYEES = Column("Employees", "employees", "people",
                    "Today's headcount. A part-timer is a fraction, as in 2.5.", unit="people",
                    required=True, aliases=("Headcount", "Staff", "Number of employees"))
_REGULAR = Column("Regular hours", "regular_hours", "hours", "Working time without overtime.",
                  unit=_EACH, required=True)
_OVERTIME = Column("Overtime hours", "overtime_hours", "hours", "The most overtime.",
                   unit=_EACH, default=0.0)
_MAX_HOURS = Column("Max hours", "max_hours", "hours",
                    "What machines and space allow, whatever the headcount. 0 closes the centre.",
                    unit="hours per period", blank=NO_LIMIT, most=inf)
_AGENCY = Column("Agency hours", "agency_hours", "hours",
                 "The most hours that can be hired in, also in a fixed period.",
                 unit="hours per period", default=0.0, extra=True)
_MIN_INTENSITY = Column("Min intensity", "min_intensity", "share",
                        "The least of an activity's hours in each period while it runs.",
                        unit="share", default=0.0)
_MAX_INTENSITY = Column("Max intensity", "max_intensity", "share",
                        "The most of an activity's hours in one period.", unit="share", default=1.0)
_DEVIATION = Column("Deviation", "deviation", "share",
                    "How far an activity's hours may overrun their estimate.", unit="share",
                    default=0.0, most=4)
_MIN_EMPLOYEES = Column("Min employees", "min_employees", "people",
                        "The smallest headcount after the fixed periods.", unit="people", default=0)
_MAX_EMPLOYEES = Column("Max employees", "max_employees", "people",
                        "The largest headcount after the fixed periods.", unit="people",
                        blank=NO_LIMIT)
_RELEASE = Column("Release", "release", "period", "The first period in which work may be done.",
                  unit="period or date", required=True, aliases=("Release date", "Release period"))
_DEADLINE = Column("Deadline", "deadline", "period",
                   "The last period in which work is on time. It may have passed.",
                   unit="period or date", required=True,
                   aliases=("Due date", "Due", "Due period", "Deadline date", "Deadline period"))
_BUY_PRICE = Column("Subcontract price", "subcontract_price", "money",
                    "What a supplier asks for the whole part.", unit="money",
                    blank="cannot be bought", aliases=("Subcontracting price", "Subcontract cost",
                                                       "Subcontracting cost"))
_CADENCE = Column("Cadence", "cadence", "name", "A name from Cadence, or none.",
                  blank=plant.STANDARD_CADENCE)
_PERIOD = Column("Period", "period", "period", "The period that this row is about.",
                 unit="period or date", required=True, aliases=("Date", "Month", "Week"))
_HOURS = Column("Hours", "hours", "hours", "The part's work at this work centre.", unit="hours",
                blank="0", aliases=("Processing time",))
_DONE = Column("Done", "done", "share", "How much of the work is finished.", unit="share",
               blank="0", aliases=("% complete", "Percent complete", "Percent done"), extra=True)
_AFTER = Column("After", "after", "names",
                "The parts of the same order that come before this one, separated by semicolons.",
                default=(), blank=NO_LINK, aliases=("Comes after",), extra=True)
_WAIT = Column("Wait", "wait", "whole",
               "From the last period of those parts to this one's first. With 0, it may start in "
               "the period in which they end.", unit="periods", default=0,
               most=limits.MOST_PERIODS, aliases=("Wait periods",), extra=True)
_LEAD_TIME = Column("Lead time", "lead_time", "whole",
                    "How long the part is away if it is bought. With no hours, this or a "
                    "Subcontract price makes it an outside step.", unit="periods", blank="0",
                    most=limits.MOST_PERIODS, aliases=("Lead periods",), extra=True)
_SUPPLIER = Column("Supplier", "supplier", "name", "Who the part goes to if it is bought.",
                   blank="not named", aliases=("Vendor",), extra=True)
_IMPORTED = Column("As imported", "imported", "name",
                   "Filled in by an import. The next one replaces the figures that are still as "
                   "they are here, and keeps those that you typed.", blank="all were typed",
                   extra=True)


def _override(column: Column, blank: str, help: str = "") -> Column:
    return replace(column, required=False, default=None, blank=blank, help=help or column.help)


SETTINGS = Sheet(
    "Settings", "settings", plant.Settings, "The horizon and the plant-wide rules, one to a row.",
    (
        Column("Setting", "setting", "name", "The setting's name.", required=True,
               aliases=("Parameter", "Name")),
        Column("Value", "value", "name", "The setting's value.", required=True),
    ),
    key=("setting",), required=True, aliases=("Parameters",),
)
WORK_CENTRES = Sheet(
    "Work centres", "work_centres", plant.WorkCentre,
    "The plant's work centres, with their people, hours and costs.",
    (
        replace(_WORK_CENTRE, field="name", help="The work centre's name.",
                aliases=(*_WORK_CENTRE.aliases, "Name")),
        _EMPLOYEES, _REGULAR, _OVERTIME, _MAX_HOURS,
        Column("Salary", "salary", "money", "Pay, busy or not.",
               unit="money per employee and period", default=0.0, aliases=("Wage",)),
        Column("Overtime cost", "overtime_cost", "money",
               "Paid for overtime, on top of the processing cost.", unit="money per hour",
               default=0.0, aliases=("Overtime rate",)),
        Column("Processing cost", "processing_cost", "money", "Paid for every hour worked.",
               unit="money per hour", default=0.0),
        Column("Hiring cost", "hiring_cost", "money", "The cost of taking someone on.",
               unit="money per person", default=0.0),
        Column("Firing cost", "firing_cost", "money", "The cost of releasing someone.",
               unit="money per person", default=0.0),
        _MIN_INTENSITY, _MAX_INTENSITY, _DEVIATION,
        Column("Overtime allowed", "overtime_allowed", "yes/no",
               "Whether the overtime hours may be used.", default=True, choices=_YES_NO),
        _MIN_EMPLOYEES, _MAX_EMPLOYEES,
        Column("Efficiency", "efficiency", "share",
               "The work done in an hour. It multiplies Regular and Overtime hours, the "
               "Calendar's too.", unit="share", default=1.0, most=4, above_zero=True, extra=True),
        Column("Max crew", "max_crew", "people",
               "The most people on one activity. It may be fractional.", unit="people",
               blank=NO_LIMIT, above_zero=True, extra=True),
        _AGENCY,
        Column("Agency cost", "agency_cost", "money",
               "Paid for agency hours, on top of the processing cost.", unit="money per hour",
               default=0.0, aliases=("Agency rate",), extra=True),
    ),
    key=("name",), required=True, aliases=("Centres",),
)
PRODUCTS = Sheet(
    "Products", "products", plant.ProductPart, "The standard parts of each product, one to a row.",
    (
        Column("Product", "product", "name", "The product's name.", required=True,
               aliases=("Product name",)),
        _PART, _BUY_PRICE, _CADENCE, _AFTER, _WAIT, _LEAD_TIME, _SUPPLIER,
    ),
    key=("product", "part"), across="work centre", across_column=_HOURS,
)
ORDERS = Sheet(
    "Orders", "orders", plant.Order, "The order book: committed orders and proposals.",
    (
        replace(_ORDER, field="name", help="The order's name.", aliases=(*_ORDER.aliases, "Name")),
        Column("Product", "product", "name", "A name from Products.",
               blank="its work is all in Activities", aliases=("Product name",)),
        Column("Status", "status", "choice", "Whether the order is won or still a bid.",
               default="Proposal", choices=get_args(plant.OrderStatus)),
        _RELEASE, _DEADLINE,
        Column("Include", "include", "choice",
               "Whether to plan the order. With auto, the plan takes it only if its Price pays.",
               default="yes", choices=get_args(plant.Include)),
        Column("Price", "price", "money", "What the order earns. Include auto needs it.",
               unit="money", blank="not known"),
        Column("Uncertainty factor", "uncertainty_factor", "number",
               "Multiplies the work centres' Deviation for this order.", default=1.0, most=100),
        Column("Quantity", "quantity", "number",
               "Multiplies the hours and Subcontract prices in Products. Price, and figures in "
               "Order parts and Activities, are totals.", default=1.0, above_zero=True,
               aliases=("Qty",), extra=True),
        Column("Late cost", "late_cost", "money",
               "Lets this order run late, at this cost. With never, its deadline is hard, whatever "
               "Settings says.", unit=_PER_PERIOD_LATE, blank="the one in Settings", extra=True,
               word=plant.NEVER),
        replace(_DONE, help="How much of each of its parts is finished."),
        Column("Win chance", "win_chance", "share",
               "How likely the bid is to be won. Only Bids reads it: it changes no plan.",
               unit=_DONE.unit, blank="certain", extra=True),
        Column("Customer", "customer", "name", "Who the order is for.", blank="not named",
               aliases=("Client", "Customer name"), extra=True),
        Column("Locked", "locked", "yes/no",
               "Whether the order stays as it is in the plan in force.",
               default=False, choices=_YES_NO, extra=True),
        _IMPORTED,
    ),
    key=("name",), aliases=("Projects", "Order book"),
)
ORDER_PARTS = Sheet(
    "Order parts", "order_parts", plant.OrderPart,
    "What differs from the standard for one part of one order.",
    (
        _ORDER, _PART, _override(_RELEASE, "the order's"),
        _override(_DEADLINE, "the order's",
                  "The last period in which work may be done, even if the order runs late."),
        Column("Subcontract", "subcontract", "choice",
               "Whether the part may, must not or must be bought.", default="allowed",
               choices=get_args(plant.Subcontract)),
        _override(_BUY_PRICE, "the product's"), _override(_CADENCE, "the product's"),
        _override(_DONE, "the order's", "How much of the part is finished, along its cadence."),
        _override(_AFTER, "the product's", f"{_AFTER.help} With none, it follows no part."),
        _override(_WAIT, "the product's"), _override(_LEAD_TIME, "the product's"),
        _override(_SUPPLIER, "the product's"), _IMPORTED,
    ),
    key=("order", "part"), aliases=("Project parts",),
)
ACTIVITIES = Sheet(
    "Activities", "activities", plant.OrderActivity,
    "Overrides a product's activity for one order, or defines a one-off part or order.",
    (
        _ORDER, _PART, _WORK_CENTRE,
        _override(_HOURS, "the product's", f"{_HOURS.help} 0 means no activity."),
        _override(_MIN_INTENSITY, "the work centre's"),
        _override(_MAX_INTENSITY, "the work centre's"),
        _override(_DEVIATION, "the work centre's, times the order's Uncertainty factor"),
        _override(_DONE, "from the part's", "How much of the activity is finished."),
        Column("Remaining hours", "remaining_hours", "hours",
               "The work that is left. It beats a Done below 100%, and may exceed Hours. Alone, it "
               "is also the Hours.", unit="hours", blank="from Done",
               aliases=("Hours remaining",), extra=True),
    ),
    key=("order", "part", "work_centre"),
)
_COMMITTED_HOURS = replace(_HOURS, help="Hours already promised in this period.")
COMMITTED_WORKLOAD = Sheet(
    "Committed workload", "committed_workload", plant.CommittedWork,
    "Work that is already scheduled and that the plan cannot move.",
    (_WORK_CENTRE,),
    key=("work_centre",), across="period", across_column=_COMMITTED_HOURS,
    aliases=("Committed work", "Committed hours"),
)
COMMITTED_WORKLOAD_LONG = replace(
    COMMITTED_WORKLOAD, columns=(_WORK_CENTRE, _PERIOD, _COMMITTED_HOURS),
    key=("work_centre", "period"), across=None, across_column=None,
)
CADENCE = Sheet(
    "Cadence", "milestones", plant.Milestone,
    "How a part's activities keep in step: none passes a milestone until all have reached it.",
    (
        Column("Cadence", "cadence", "name", "The cadence's name.", default=plant.STANDARD_CADENCE),
        Column("Milestone", "name", "name", "The milestone's name or number.", required=True),
    ),
    key=("cadence", "name"), across="work centre",
    across_column=Column("Share", "shares", "share",
                         "How much of this work centre's activity is done at the milestone. "
                         "It never falls from one milestone to the next.", unit="accumulated share",
                         blank="free of the cadence, if blank throughout"),
)
CALENDAR = Sheet(
    "Calendar", "calendar", plant.CalendarEntry,
    "What differs in some periods: a shutdown, short time, overtime authorised for one month.",
    (
        replace(_WORK_CENTRE, help="A name from Work centres, or All. Cell by cell, a centre's own "
                                   "row beats one for All."),
        _PERIOD,
        Column("Until", "until", "period",
               "The row holds through this period. A shorter row within it beats it.",
               unit="period or date", blank="one period", extra=True),
        _override(_REGULAR, "as usual"),
        _override(_OVERTIME, "as usual", "The most overtime. It beats Overtime allowed."),
        _override(_MAX_HOURS, "as usual"), _override(_MIN_EMPLOYEES, "as usual"),
        _override(_MAX_EMPLOYEES, "as usual"),
        Column("Gamma", "gamma", "number", "Beats the plant-wide Gamma in a fixed period.",
               blank="as usual", aliases=("Γ",)),
        _override(_EMPLOYEES, "as before",
                  "An agreed headcount in a fixed period. It holds for the fixed periods that "
                  "follow, and has no effect after them."),
        Column("Agreed hires", "agreed_hires", "people",
               "People who join in a fixed period. Employees beats it.",
               unit="people", blank="none", extra=True),
        Column("Agreed layoffs", "agreed_layoffs", "people",
               "People who are let go in a fixed period. Employees beats it.",
               unit="people", blank="none", extra=True),
        Column("Must stay", "must_stay", "people",
               "People whose minimum employment is still running. Unlike Min employees, it never "
               "forces a hire.", unit="people", blank="none", extra=True),
        _override(_AGENCY, "as usual"),
    ),
    key=("work_centre", "period", "until"),
)
HOLIDAYS = Sheet(
    "Holidays", "holidays", plant.Holiday,
    "Days off. A period's hours shrink by the share of its Working days that are off. "
    "It needs First period.",
    (
        Column("From", "first_day", "date", "The first day off.", unit="date", required=True,
               aliases=("Date", "First day", "Start", "Start date")),
        Column("To", "last_day", "date", "The last day off.", unit="date", blank="one day",
               aliases=("Until", "Last day", "End", "End date")),
        _override(_WORK_CENTRE, "all"),
    ),
    key=("first_day", "last_day", "work_centre"), extra=True,
)
SHARED_PEOPLE = Sheet(
    "Shared people", "shared_people", plant.SharedPeople,
    "Who can help out where. A work centre lends regular hours, and goes on paying for them.",
    (
        Column("From", "from_centre", "name", "The work centre that lends.", required=True,
               aliases=("From centre", "From work centre")),
        Column("To", "to_centre", "name", "The work centre that they help.", required=True,
               aliases=("To centre", "To work centre")),
        Column("People", "people", "people", "The most who can help at once.", unit="people",
               blank="all", aliases=("Employees",)),
        Column("Efficiency", "efficiency", "share",
               "The hours that To gains for each hour that From lends.", unit="share", default=1.0,
               most=4, above_zero=True),
    ),
    key=("from_centre", "to_centre"), extra=True,
)

SHEETS = (
    SETTINGS, WORK_CENTRES, PRODUCTS, ORDERS, ORDER_PARTS, ACTIVITIES, COMMITTED_WORKLOAD, CADENCE,
    CALENDAR, HOLIDAYS, SHARED_PEOPLE,
)
RESULT_SHEETS = (
    "Summary", "Actions", "Costs", "Capacity", "Workforce", "Schedule", "Subcontracting",
    "Proposals", "Chart data", "Finishes", "Work lists",
)
# fmt: on


def sheet_named(name: str) -> Sheet:
    return {sheet.name: sheet for sheet in SHEETS}[name]
