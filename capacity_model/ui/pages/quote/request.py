"""Which order to quote: one from the book, or an enquiry that the planner types in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.quote.findings import Enquiry, with_enquiry
from capacity_model.tables.limits import LONGEST_NAME, MOST_HOURS, MOST_MONEY
from capacity_model.tables.names import name_key, tidy
from capacity_model.tables.plant_sheets import validated
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.drafts import Personal
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.text import escape

_BOOK, _TYPED = "From the order book", "A new enquiry"
_ONE_OFF = ""  # no product can have this name


@dataclass(frozen=True)
class _Request:
    typed: bool = False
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
        product = next((row.product for row in self.plant.products), None)
        midway = self.plant.settings.periods // 2 + 1
        usual = Enquiry(name="New order", release=1, deadline=midway, product=product)
        return self.draft.read().enquiry or usual

    def enter(self, field: str, value: Any) -> None:
        self.ask(enquiry=replace(self.enquiry(), **{field: value}))

    def enter_hours(self, centre: str, hours: float | None) -> None:
        others = {name: each for name, each in self.enquiry().hours.items() if name != centre}
        self.enter("hours", others | ({centre: hours} if hours else {}))


def choose_order(scenario: Scenario) -> tuple[Plant, str] | None:
    """A plant that holds the order, and the order's name. None while there is none to quote."""
    # A store from before drafts were personal holds one for everybody.
    usual = services().store.study("quote_request", str(scenario.id), _Request) or _Request()
    form = _Form(plant := scenario.plant, Personal(f"quote {scenario.id}", _Request, usual))
    request = form.draft.read()
    if plant.orders:
        source = _TYPED if request.typed else _BOOK
        st.radio(
            "Order to quote",
            [_BOOK, _TYPED],
            index=int(request.typed),
            horizontal=True,
            label_visibility="collapsed",
            **form.field("source", source, lambda chosen: form.ask(typed=chosen == _TYPED)),
        )
        if not request.typed:
            return plant, _from_the_book(form, request.order)
    return _checked(plant, _typed_in(form))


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


def _typed_in(form: _Form) -> Enquiry:
    plant, last = form.plant, form.enquiry()
    products = [*dict.fromkeys(row.product for row in plant.products), _ONE_OFF]
    product = last.product if last.product and last.product in products else _ONE_OFF
    release, deadline = (min(at, plant.settings.periods) for at in (last.release, last.deadline))
    dates = partial(period_label, plant.settings)

    def entry(field: str, shown: object) -> dict[str, Any]:
        return form.field(f"{field} {hash(plant.settings)}", shown, partial(form.enter, field))

    columns = st.columns([3, 3, 2, 2, 3, 2])
    columns[0].text_input("Name", last.name, LONGEST_NAME, **entry("name", last.name))
    columns[1].selectbox(
        "Product",
        products,
        index=products.index(product),
        format_func=lambda product: product or "One-off: type its hours",
        **entry("product", product),
    )
    columns[2].selectbox("Release", plant.periods, release - 1, dates, **entry("release", release))
    columns[3].selectbox(
        "Wanted by", plant.periods, deadline - 1, dates, **entry("deadline", deadline)
    )
    price = last.price or None  # a field that starts with a number cannot go blank: 0 clears it
    columns[4].number_input(
        "Price",
        0.0,
        MOST_MONEY,
        price,
        1000.0,
        "%.0f",
        placeholder="Optional",
        **entry("price", price),
    )
    count = last.quantity
    columns[5].number_input(
        "Quantity", 0.01, None, count, 1.0, "%g", disabled=not product, **entry("quantity", count)
    )
    return Enquiry(
        quantity=count if product else 1.0,
        name=tidy(last.name),
        product=product or None,
        release=release,
        deadline=deadline,
        price=price,
        hours={} if product else _hours(form, last),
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


def _checked(plant: Plant, enquiry: Enquiry) -> tuple[Plant, str] | None:
    taken = [order.name for order in plant.orders if name_key(order.name) == name_key(enquiry.name)]
    if not enquiry.name:
        st.info("Give the order a name.")
    elif not enquiry.product and not enquiry.hours:
        st.info("Type the order’s hours at each work centre that it visits.")
    elif taken:
        st.info(f"{escape(taken[0])} is in the order book. Quote it there, or use a new name.")
    elif (reading := validated(with_enquiry(plant, enquiry))).plant is not None:
        return reading.plant, reading.plant.orders[-1].name
    elif enquiry.deadline < enquiry.release:
        st.warning("**Wanted by** is before the **Release**. Change one of them.")
    else:  # a fault's cure speaks of the workbook
        st.warning(f"{escape(reading.faults[0].problem)} Check the figures above.")
    return None
