"""The work lists for the foremen, one work centre to a page: as a document, and as a sheet."""

from datetime import date
from itertools import pairwise

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.reports.documents.document import Block, Lead, Note, Section, html_document
from capacity_model.reports.documents.sheets import add_frame, new_sheet
from capacity_model.reports.results.proof import titled
from capacity_model.reports.results.work_lists import (
    HOW_TO_READ,
    centres_listed,
    period_totals,
    supplier_table,
    work_table,
)
from capacity_model.wording import day


def work_lists_document(plant: Plant, result: Result, name: str) -> str:
    plan = result.plan
    assert plan is not None
    title = titled(name, result, "Work lists")
    whose = Note(f"{title}, printed on {day(date.today())}.")  # the pages are handed out singly
    pages, table = [], work_table(plant, plan)
    for centre in centres_listed(plant, plan, table):
        work = table[table["Work centre"] == centre]
        blocks: list[Block] = []
        for when, total in period_totals(plant, plan, centre).items():
            rows = work[work["When"] == when].drop(columns=["Work centre", "When"])
            blocks += [Lead(f"{when}: {total}"), rows]
        pages.append(Section(centre, [*blocks, Note(HOW_TO_READ), whose], own_page=True))
    if not (sent := supplier_table(plant, plan)).empty:
        pages.append(Section("To and from suppliers", [sent, whose], own_page=True))
    return html_document(title, pages or [Section("", ["No work is planned for now."])])


def add_work_lists(book: Workbook, plant: Plant, plan: Plan) -> None:
    work, sent = work_table(plant, plan), supplier_table(plant, plan)
    sheet = new_sheet(book, "Work lists")
    last = add_frame(sheet, work)
    sheet.auto_filter.ref = sheet.dimensions
    for row, (centre, following) in enumerate(pairwise(work["Work centre"]), 2):
        if centre != following:
            sheet.row_breaks.append(Break(id=row))
    if not sent.empty:
        sheet.row_breaks.append(Break(id=last + 1))
        add_frame(sheet, sent, last + 2, freeze=False)
