"""What an export may list, our columns for each kind, and what other systems call them."""

from dataclasses import replace
from typing import Literal

from capacity_model.workbook import schema
from capacity_model.workbook.cells.words import LINE_HEADERS, UNIT_HEADERS, phrases, plain
from capacity_model.workbook.names import term_key
from capacity_model.workbook.schema import Column

Kind = Literal["operations", "orders", "committed load", "work centres"]


def _optional(column: Column, help: str = "", **changes: object) -> Column:
    blank = replace(column, required=False, default=None, help=help or column.help)
    return replace(blank, **changes)  # type: ignore[arg-type]


def _hours(name: str, field: str, help: str) -> Column:
    return Column(name, field, "hours", help, unit="hours")


ORDER = _optional(schema.ACTIVITIES.column("Order"), "The order's name or number.")
LINE = Column("Line", "line", "name", "Makes each line of an order an order of its own.")
PART = _optional(
    schema.ACTIVITIES.column("Part"),
    "The step or the part. Rows with the same order, part and work centre are added up.",
    aliases=("Step", "Operation", "Component"),
)
CENTRE = _optional(schema.ACTIVITIES.column("Work centre"), "Where the work is done.")
HOURS = _hours("Hours", "hours", "All the work of the row, done or not.")
SETUP = _hours("Setup hours", "setup", "Added to the hours.")
EACH = _hours("Hours per piece", "each", "Multiplied by Quantity, and added to the hours.")
REMAINING = _optional(schema.ACTIVITIES.column("Remaining hours"), "The work that is left.")
WORKED = _hours("Hours worked", "worked", "Booked so far. The rest of the hours is planned.")
UNIT = Column("Unit", "unit", "name", "The unit of the row's times, such as min.")
DONE = _optional(schema.ORDERS.column("Done"), "The share that is finished.")
QUANTITY = _optional(schema.ORDERS.column("Quantity"), "How many pieces.")
PRODUCT = _optional(schema.ORDERS.column("Product"))
PRICE = _optional(schema.ORDERS.column("Price"), "Only for an order that has no Price yet.")
STATUS = Column("Status", "status", "name", "Without it, a new order is Committed.")
RELEASE = _optional(schema.ORDERS.column("Release"), "Without it, a new order may start at once.")
DEADLINE = _optional(schema.ORDERS.column("Deadline"), "The latest of an order's rows counts.")
PERIOD = _optional(
    schema.CALENDAR.column("Period"), "Without it, the headers are taken for the periods."
)
STAFFING = tuple(
    _optional(schema.WORK_CENTRES.column(name))
    for name in (
        *("Employees", "Regular hours", "Salary", "Overtime hours"),
        *("Overtime cost", "Max hours", "Efficiency"),
    )
)

FIELDS: dict[Kind, tuple[Column, ...]] = {
    "operations": (
        *(ORDER, PART, CENTRE, HOURS, DEADLINE),
        *(RELEASE, STATUS, UNIT, DONE, REMAINING, WORKED, LINE, SETUP, EACH, QUANTITY),
    ),
    "orders": (ORDER, PRODUCT, DEADLINE, RELEASE, STATUS, LINE, QUANTITY, DONE, PRICE),
    "committed load": (CENTRE, PERIOD, HOURS, UNIT, STATUS),
    "work centres": (CENTRE, *STAFFING),
}
# One of each group must be matched.
NEEDED: dict[Kind, tuple[tuple[Column, ...], ...]] = {
    "operations": ((ORDER,), (CENTRE,), (HOURS, REMAINING, EACH, DONE)),
    "orders": ((ORDER,),),
    "committed load": ((CENTRE,),),
    "work centres": ((CENTRE,), STAFFING),
}
TIMES = (HOURS, SETUP, EACH, REMAINING, WORKED)
ALL_FIELDS = {column.name: column for columns in FIELDS.values() for column in columns}

# The likeliest first. A header may also have one of these among its words.
_CALLED = {
    "Order": "work order, production order, shop order, job, job no, job number, sales order, "
    "wo, mo, so, case, Auftrag, Auftragsnummer, Auftragsnr, Fertigungsauftrag, Projekt, commande, "
    "of, ordre, affaire, pedido, ordem, op, orden, obra, projeto, proyecto, ordine, commessa, "
    "opdracht, ordernummer",
    "Part": "task, activity, op, opr seq, op seq, phase, assembly, Arbeitsgang, Vorgang, "
    "Bauteil, Teil, Baugruppe, étape, tâche, pièce, operação, etapa, peça, tarefa, operación, "
    "pieza, tarea, operazione, fase, bewerking",
    "Work centre": "work center, workcenter, workcentre, work ctr, resource, resource name, "
    "resource group, resource grp, "
    "resource names, machine, workstation, department, dept, cost centre, cost center, trade, "
    "Arbeitsplatz, Kostenstelle, Maschine, Ressource, Abteilung, poste de charge, poste, atelier, "
    "centro de trabalho, centro de trabajo, centro di lavoro, centro, recurso, setor, máquina, "
    "reparto, werkplek, afdeling",
    "Hours": "planned hours, estimated hours, est hours, total hours, std hours, run hours, hrs, "
    "capacity need, prod hours, "
    "work, load, effort, run time, time, minutes, Sollstunden, Planstunden, Stunden, Sollzeit, "
    "Vorgabezeit, Aufwand, Zeit, Std, Minuten, heures, charge, temps, horas, carga, tempo, "
    "tiempo, minutos, ore, uren",
    "Setup hours": "setup, set up, set hours, setup hours, setup time, Rüstzeit, réglage, "
    "preparação, preparación",
    "Hours per piece": "hours per unit, time per piece, time per unit, cycle time, unit time, "
    "Stückzeit, temps unitaire, tempo unitário, tiempo unitario",
    "Remaining hours": "remaining, remaining work, remaining units, open hours, hours left, "
    "Reststunden, Restzeit, Restaufwand, reste à faire, heures restantes, horas restantes, "
    "horas pendientes, saldo, ore residue",
    "Hours worked": "actual hours, actual work, booked hours, hours done, actual, Iststunden, "
    "Istzeit, heures réalisées, horas realizadas, horas reales, horas apontadas",
    "Done": "complete, progress, % done, Fortschritt, Fertigstellungsgrad, avancement, avanço, "
    "progresso, % concluído, avance, avanzamento",
    "Quantity": "order quantity, pieces, Menge, Stückzahl, Anzahl, quantité, qté, quantidade, "
    "qtd, qtde, cantidad, quantità, aantal",
    "Product": "item, article, material, model, part number, Produkt, Artikel, produit, produto, "
    "producto, artículo, prodotto, articolo",
    "Price": "order value, net value, value, revenue, Preis, Auftragswert, prix, montant, preço, "
    "valor, precio, importe, prezzo, prijs",
    "Status": "order status, state, statut, état, situação, estado, stato",
    "Release": "start, start date, earliest start, planned start, Starttermin, Beginn, Freigabe, "
    "début, início, liberação, inizio, startdatum",
    "Deadline": "delivery date, promised date, promise date, required date, need date, ship date, "
    "finish, finish date, end date, delivery, end, Liefertermin, Lieferdatum, Endtermin, Termin, "
    "Fälligkeit, fällig, Ende, échéance, délai, livraison, fin, prazo, entrega, término, plazo, "
    "vencimiento, consegna, scadenza, leverdatum",
    "Period": "day, Datum, Tag, Woche, KW, Monat, Periode, jour, semaine, mois, data, dia, "
    "semana, mês, período, fecha, settimana, mese",
    "Employees": "people, workers, fte, Mitarbeiter, Personen, effectif, funcionários, pessoas, "
    "empleados, personas, addetti, medewerkers",
    "Regular hours": "hours, hours per employee, Arbeitszeit, Stunden, heures, horas, jornada, ore",
    "Salary": "pay, Lohn, Gehalt, salaire, salário, sueldo, stipendio, loon",
    "Overtime hours": "overtime, Überstunden, heures supplémentaires, horas extras, straordinari",
    "Efficiency": "Leistungsgrad, efficacité, eficiência, efficienza",
}
CALLED = {
    name: [*map(plain, (name, *column.aliases)), *filter(None, phrases(_CALLED.get(name, "")))]
    for name, column in ALL_FIELDS.items()
} | {LINE.name: LINE_HEADERS, UNIT.name: UNIT_HEADERS}


def field_named(name: str) -> Column | None:
    """Under its own name, or else under another that the workbook has for it."""
    by_name = {term_key(alias): c for c in ALL_FIELDS.values() for alias in c.aliases}
    by_name |= {term_key(column.name): column for column in ALL_FIELDS.values()}
    return by_name.get(term_key(name))
