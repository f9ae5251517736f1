"""Which order to quote: one from the book, or an enquiry that the planner types in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label
from capacity_model.store.keeping import records_of
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.quote.enquiry import Enquiry, EnquiryError, Step, checked_with, steps_of
from capacity_model.studies.quote.words import deadline_label
from capacity_model.tables.limits import LONGEST_NAME, MOST_HOURS, MOST_MONEY, MOST_PERIODS
from capacity_model.tables.names import tidy
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.drafts import Personal
from capacity_model.ui.shell.session import services, with_value
from capacity_model.ui.widgets.text import escape

_BOOK, _TYPED = "From the order book", "A new enquiry"
_ONE_OFF = "Nothing: type its hours"
_USUAL = Enquiry(name="New order")


@dataclass(frozen=True)
class Asked:
    plant: Plant  # the scenario's, with any enquiry
    order: str
    wanted: bool  # somebody asked for its deadline
    forget: Callable[[], None]  # clears the enquiry, once it is an order


@dataclass(frozen=True)
class _Request:
    typed: bool | None = None  # None: an enquiry, unless the book has a proposal
    order: str | None = None
    enquiry: Enquiry | None = None


@dataclass(frozen=True)
class _Form:
    plant: Plant
    draft: Personal[_Request]

    def field(self, label: str, shown: object, act: Callable[[Any], None]) -> dict[str, Any]:
        return control(f"{self.draft.name} {label}", shown, act)

    def ask(self, **changes: Any) -> None:
        self.draft.save(replace(self.draft.read(), **changes))

    def enquiry(self) -> Enquiry:
        return self.draft.read().enquiry or _USUAL

    def enter(self, field: str, value: Any) -> None:
        self.ask(enquiry=replace(self.enquiry(), **{field: value}))

    def enter_original(self, like: str | None, product: str | None) -> None:
        self.ask(enquiry=replace(self.enquiry(), like=like, product=product, adjusted=()))

    def enter_hours(self, centre: str, hours: float | None) -> None:
        others = {name: each for name, each in self.enquiry().hours.items() if name != centre}
        self.enter("hours", others | ({centre: hours} if hours else {}))

    def adjust(self, steps: list[Step], scale: float, edits: Mapping[str, Any]) -> None:
        own = {(step.part, step.work_centre): step for step in self.enquiry().adjusted}
        for row, cells in edits["edited_rows"].items():
            step = replace(steps[row], **cells).scaled(1 / scale)
            lead_time = step.lead_time and round(step.lead_time)
            own[step.part, step.work_centre] = replace(step, lead_time=lead_time)
        self.enter("adjusted", tuple(own.values()))


def choose_order(scenario: Scenario) -> Asked | None:
    """None while there is no order to quote."""
    # A store from before drafts were personal holds one for everybody.
    usual = services().store.study("quote_request", str(scenario.id), _Request) or _Request()
    form = _Form(plant := scenario.plant, Personal(f"quote {scenario.id}", _Request, usual))
    request = form.draft.read()
    if plant.orders:
        all_won = all(order.status == "Committed" for order in plant.orders)
        typed = all_won if request.typed is None else request.typed
        st.radio(
            "Order to quote",
            [_BOOK, _TYPED],
            index=int(typed),
            horizontal=True,
            label_visibility="collapsed",
            **form.field("source", [_BOOK, _TYPED][typed], lambda to: form.ask(typed=to == _TYPED)),
        )
        if not typed:
            name = _from_the_book(form, request.order)
            return Asked(plant, name, True, lambda: form.ask(typed=False, order=name))
    enquiry, source = _typed_in(form)
    if not (enquiry.like or enquiry.product or enquiry.hours):
        one_off = "Type the order’s hours at each work centre that it visits."
        st.info(one_off if enquiry.product == "" else "Choose what the enquiry is **Like**.")
        return None
    try:
        plant = checked_with(plant, enquiry, source)
    except EnquiryError as error:
        st.warning(escape(str(error)))
        return None
    wanted = enquiry.deadline is not None
    return Asked(plant, plant.orders[-1].name, wanted, lambda: form.ask(enquiry=None))


def _from_the_book(form: _Form, last: str | None) -> str:
    """What is still to be decided comes first."""
    orders = sorted(form.plant.orders, key=lambda o: (o.include != "no", o.status != "Proposal"))
    labels = {
        order.name: " · ".join(filter(None, [order.name, order.product, order.status]))
        for order in orders
    }
    name = last if last is not None and last in labels else orders[0].name
    st.selectbox(
        "Order",
        list(labels),
        index=list(labels).index(name),
        format_func=labels.__getitem__,
        width=420,
        **form.field(f"order {hash(tuple(labels.values()))}", name, lambda to: form.ask(order=to)),
    )
    return name


def _originals(plant: Plant) -> dict[str, tuple[str | None, str | None, Plant]]:
    """What an enquiry can be like, by label: an order or a product, and the plant that has it."""
    found: dict[str, tuple[str | None, str | None, Plant]] = {
        f"Product {row.product}": (None, row.product, plant) for row in plant.products
    }
    known = set()
    for source in (plant, *(record.plant for record in records_of(services().store, plant))):
        for order in (order for order in source.orders if order.name not in known):
            gone = None if source is plant else "no longer in the book"
            label = " · ".join(filter(None, [order.name, order.product, order.customer, gone]))
            found[label] = order.name, None, source
            known.add(order.name)
    return found | {_ONE_OFF: (None, "", plant)}


def _typed_in(form: _Form) -> tuple[Enquiry, Plant]:
    plant, last, originals = form.plant, form.enquiry(), _originals(form.plant)
    one_off = last.product is None and not last.like and (last.hours or len(originals) == 1)
    typed = (last.like, "" if one_off else last.product)
    label = next((label for label, each in originals.items() if each[:2] == typed), None)
    like, product, source = originals[label] if label else (None, None, plant)
    periods = range(1, min(2 * len(plant.periods) + 12, MOST_PERIODS) + 1)

    def entry(field: str) -> dict[str, Any]:
        shown = getattr(last, field)
        return form.field(f"{field} {hash(plant.settings)}", shown, partial(form.enter, field))

    def when(column: Any, label: str, field: str, words: Any, blank: str = "") -> None:
        choices = [None, *periods] if blank else [*periods]
        choices += {getattr(last, field)} - {*choices}
        column.selectbox(
            label,
            choices,
            choices.index(getattr(last, field)),
            lambda at: words(plant.settings, at) if at else blank,
            placeholder=blank,
            **entry(field),
        )

    first, second = st.columns([2, 1, 1]), st.columns(4)
    first[0].selectbox(
        "Like",
        list(originals),
        index=list(originals).index(label) if label else None,
        placeholder="An order or a product",
        **form.field(
            f"like {hash(tuple(originals))}",
            label,
            lambda to: form.enter_original(*originals.get(to, (None, None))[:2]),
        ),
    )
    first[1].number_input(
        "Scale", None, None, last.quantity, 0.5, "%g", disabled=product == "", **entry("quantity")
    )
    first[2].text_input("Name", last.name, LONGEST_NAME, **entry("name"))
    when(second[0], "Release", "release", period_label)
    when(second[1], "Material arrives", "material", period_label, "In time")
    when(second[2], "Wanted by", "deadline", deadline_label, "No date")
    last = replace(last, price=last.price or None)  # a field cannot go blank again: 0 clears it
    second[3].number_input(
        "Price", 0.0, MOST_MONEY, last.price, 1e3, "%.0f", placeholder="Optional", **entry("price")
    )
    enquiry = replace(last, name=tidy(last.name), like=like, product=product, hours={})
    if product == "":
        enquiry = replace(enquiry, quantity=1.0, hours=_hours(form, last))
    if enquiry.quantity > 0 and (steps := steps_of(plant, enquiry, source)):
        _adjust(form, enquiry, steps)
    return enquiry, source


def _adjust(form: _Form, enquiry: Enquiry, steps: list[Step]) -> None:
    """The table starts afresh with each saved change, so it never holds a stale edit."""
    kinds, unit = st.column_config, form.plant.settings.period_length
    number = partial(kinds.NumberColumn, min_value=0, format="%,.0f")
    config = {
        "part": kinds.TextColumn("Step", disabled=True),
        "work_centre": kinds.TextColumn("Work centre", disabled=True),
        "hours": number("Hours", disabled=bool(enquiry.hours), help="0 leaves the step out."),
        "lead_time": number(f"{unit.capitalize()}s at the supplier", step=1),
        "price": number("Supplier’s price"),
        "needs_material": kinds.CheckboxColumn("Waits for the material"),
    }
    if all(step.work_centre for step in steps):
        del config["lead_time"], config["price"]
    table = pd.DataFrame(map(vars, steps))[list(config)]
    table = table.astype(
        {name: float for name in ("hours", "lead_time", "price") if name in config}
    )
    key = f"steps:{form.draft.name} {hash((*steps, enquiry.adjusted))}"
    with st.expander("Its steps", type="compact", key="quote_steps"):
        st.data_editor(
            table,
            key=key,
            column_config=config,
            hide_index=True,
            placeholder="",
            row_height=28,
            on_change=with_value(key, partial(form.adjust, steps, enquiry.quantity)),
        )


def _hours(form: _Form, last: Enquiry) -> dict[str, float]:
    typed = {centre.name: last.hours.get(centre.name) for centre in form.plant.work_centres}
    with st.container(horizontal=True):
        for centre, hours in typed.items():
            st.number_input(
                f"{escape(centre)} hours",
                min_value=0.0,
                max_value=max(MOST_HOURS, hours or 0),
                value=hours,
                step=100.0,
                format="%.10g",
                placeholder="0",
                width=160,
                **form.field(f"hours at {centre}", hours, partial(form.enter_hours, centre)),
            )
    return {centre: hours for centre, hours in typed.items() if hours}
