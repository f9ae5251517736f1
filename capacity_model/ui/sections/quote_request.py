"""Which order to quote: one from the book, or an enquiry that the planner types in."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from capacity_model.periods import period_label
from capacity_model.plant import Plant
from capacity_model.scenarios.store import Scenario
from capacity_model.studies.quote.findings import Enquiry, with_enquiry
from capacity_model.ui.frame.editing import without_cell
from capacity_model.ui.frame.session import services
from capacity_model.ui.widgets.text import escape
from capacity_model.workbook.tables import validated

_BOOK, _TYPED = "From the order book", "A new enquiry"
_ONE_OFF = ""  # no product can have this name
_SAVED = "quote_request"


@dataclass(frozen=True)
class _Request:
    """Saved as it is typed, so that a refresh or a visit to another page loses nothing."""

    typed: bool = False
    order: str | None = None
    enquiry: Enquiry | None = None


def choose_order(scenario: Scenario) -> tuple[Plant, str] | None:
    """A plant that holds the order, and the order's name. None while there is none to quote."""
    store, plant = services().store, scenario.plant
    saved = store.study(_SAVED, str(scenario.id), _Request) or _Request()
    key = f"quote_{scenario.id}_{scenario.fingerprint}"
    if plant.orders and _source(saved, key) == _BOOK:
        name = _from_the_book(plant, saved.order, key)
        request = replace(saved, typed=False, order=name)
        chosen: tuple[Plant, str] | None = plant, name
    else:
        enquiry = _typed_in(plant, saved.enquiry, key)
        request, chosen = replace(saved, typed=True, enquiry=enquiry), _checked(plant, enquiry)
    if request != saved:
        store.save_study(_SAVED, str(scenario.id), request)
    return chosen


def _source(saved: _Request, key: str) -> str:
    return st.radio(
        "Order to quote",
        [_BOOK, _TYPED],
        index=int(saved.typed),
        horizontal=True,
        label_visibility="collapsed",
        key=f"{key}_source",
    )


def _from_the_book(plant: Plant, last: str | None, key: str) -> str:
    """What is still to be decided comes first."""
    orders = sorted(plant.orders, key=lambda o: (o.include != "no", o.status != "Proposal"))
    labels = {
        order.name: " · ".join(filter(None, [order.name, order.product, order.status]))
        for order in orders
    }
    return st.selectbox(
        "Order",
        list(labels),
        index=list(labels).index(last) if last in labels else 0,
        format_func=labels.__getitem__,
        key=f"{key}_order",
        width=420,
    )


def _typed_in(plant: Plant, last: Enquiry | None, key: str) -> Enquiry:
    horizon = plant.settings.periods
    products = [*dict.fromkeys(row.product for row in plant.products), _ONE_OFF]
    midway = horizon // 2 + 1
    last = last or Enquiry(name="New order", release=1, deadline=midway, product=products[0])

    def period(label: str, usual: int) -> int:
        names = partial(period_label, plant.settings)
        return st.selectbox(label, plant.periods, min(usual, horizon) - 1, names, f"{key}_{label}")

    columns = st.columns([3, 3, 2, 2, 3, 2])
    name = columns[0].text_input("Name", last.name, key=f"{key}_name")
    product = columns[1].selectbox(
        "Product",
        products,
        index=products.index(last.product if last.product in products else _ONE_OFF),
        format_func=lambda product: product or "One-off: type its hours",
        key=f"{key}_product",
    )
    with columns[2]:
        release = period("Release", last.release)
    with columns[3]:
        deadline = period("Wanted by", last.deadline)
    price = columns[4].number_input(
        "Price", 0.0, None, last.price, 1000.0, "%.0f", f"{key}_price", placeholder="Optional"
    )
    quantity = columns[5].number_input(
        "Quantity", 0.01, None, last.quantity, 1.0, "%g", f"{key}_quantity", disabled=not product
    )
    return Enquiry(
        quantity=quantity if product else 1.0,
        name=name,
        product=product or None,
        release=release,
        deadline=deadline,
        price=price,
        hours={} if product else _hours(plant, last, key),
    )


def _hours(plant: Plant, last: Enquiry, key: str) -> dict[str, float]:
    with st.container(horizontal=True):
        typed = {
            centre.name: st.number_input(
                f"{escape(centre.name)} hours",
                min_value=0.0,
                value=last.hours.get(centre.name),
                step=100.0,
                format="%.10g",
                placeholder="0",
                key=f"{key}_hours_{position}",
                width=160,
            )
            for position, centre in enumerate(plant.work_centres)
        }
    return {centre: hours for centre, hours in typed.items() if hours}


def _checked(plant: Plant, enquiry: Enquiry) -> tuple[Plant, str] | None:
    if not enquiry.name.strip():
        st.info("Give the order a name.")
    elif not enquiry.product and not enquiry.hours:
        st.info("Type the order’s hours at each work centre that it visits.")
    elif any(order.name == enquiry.name.strip() for order in plant.orders):
        st.info(f"{escape(enquiry.name)} is in the order book. Quote it there, or use a new name.")
    elif (reading := validated(with_enquiry(plant, enquiry))).plant is None:
        st.warning(escape(without_cell(reading.faults[0])))
    else:
        return reading.plant, reading.plant.orders[-1].name
    return None
