"""The advice as a section of the meeting report."""

from capacity_model.plant import Plant
from capacity_model.reports.documents.document import Lead, Note, Section
from capacity_model.studies.bids import words
from capacity_model.studies.bids.findings import Outlook
from capacity_model.studies.bids.tables import rules_table


def advice_section(plant: Plant, outlook: Outlook) -> Section:
    answer, *reasoning = words.advice(plant, outlook)
    stopped = [] if outlook.finished else ["The study was not finished."]
    apart = "The rest of this report plans every included order as if it were won."
    return Section(
        "Before the bids are decided",
        [
            Lead(answer),
            " ".join(reasoning),
            rules_table(plant, outlook),
            Note(" ".join([*stopped, *words.how_sure(plant, outlook), apart])),
        ],
    )
