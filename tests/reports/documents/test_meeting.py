import re
from html import escape, unescape

import pytest

from capacity_model.reports.documents.document import Section
from capacity_model.reports.documents.meeting import plan_report
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.meeting import comparison_report
from tests.planned import (
    AWKWARD_NAMES,
    awkward_names,
    no_orders_one_period,
    shop_in_mid_flight,
    workshop,
)


def body(page):
    return page.rpartition("</head>")[2]


def rows(page):
    found = re.findall("<tr>(.*?)</tr>", body(page))
    return [[unescape(cell) for cell in re.findall("<td.*?>(.*?)</td>", row)] for row in found]


def test_only_the_next_three_periods_are_listed():
    page = plan_report(*workshop(), "Workshop")

    assert [
        "Periods 2 and 3",
        "Hire",
        "Welding",
        "2 people (1, then 1), from 1 to 3, until period 4, as overtime cannot cover the 310 h in "
        "period 3",
        "800",
    ] in rows(page)
    assert not [row for row in rows(page) if row[:1] == ["Period 4"]]
    assert body(page).count("<figure>") == 5


def test_lateness_leads_and_extra_sections_follow_it():
    page = plan_report(*shop_in_mid_flight(), "Shop", [Section("Bids", ["Hire two."])])

    places = [
        body(page).index(text) for text in ("2 orders finish late", "Hire two.", "What to do")
    ]
    assert places == sorted(places)
    assert ["Tank", "0%", "200", "29 Jan 2027", "31 Mar 2027", "2 months late", "2,000"] in rows(
        page
    )


@pytest.mark.parametrize("example", [awkward_names, no_orders_one_period])
def test_names_stay_text(example):
    name = "</title></script><b>x</b>"
    alternatives = [Alternative(each, *example()) for each in (name, *AWKWARD_NAMES[-2:])]

    for page in (plan_report(*example(), name), comparison_report(alternatives)):
        assert escape(name) in body(page)
        assert "<b>x" not in body(page) and name not in page
