"""What an export may list, our columns for each kind, and what other systems call them."""

from dataclasses import replace
from typing import Literal

from capacity_model.tables import schema
from capacity_model.tables.cells.words import LINE_HEADERS, UNIT_HEADERS, phrases
from capacity_model.tables.limits import MOST_HOURS
from capacity_model.tables.names import term_key
from capacity_model.tables.schema import Column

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
    "The step's description, or the part's name.",
    aliases=("Step", "Step description", "Operation", "Component"),
)
NUMBER = Column("Step number", "number", "name", "Puts an order's steps in sequence.")
ASSEMBLY = Column("Assembly", "assembly", "name", "Has its own routing. 0 or a blank is the top.")
PARENT_ASSEMBLY = Column(
    "Parent assembly", "parent_assembly", "name", "What the assembly goes into, if not the top."
)
PARENT = Column("Parent job", "parent", "name", "The order that this one is a sub-assembly of.")
OUTSIDE = Column("Outside", "outside", "name", "Yes for a step that a supplier does.")
SUPPLIER = Column("Supplier", "supplier", "name", "Who does the step, if it goes out.")
LEAD_DAYS = Column(
    "Lead days", "lead_days", "number", "How long an outside step is away.", blank="0", most=3650
)
OUTSIDE_PRICE = Column(
    "Outside price", "outside_price", "money", "What the supplier asks for the step.", blank="0"
)
MATERIAL = Column("Material date", "material", "period", "The step cannot start before it.")
CUSTOMER = _optional(schema.ORDERS.column("Customer"))
LATE_COST = _optional(
    schema.ORDERS.column("Late cost"),
    "Damages per week, or per day or month if the header says so. One that you typed stays.",
    aliases=("Damages per week",),
)
CENTRE = _optional(schema.ACTIVITIES.column("Work centre"), "Where the work is done.")
HOURS = _hours("Hours", "hours", "All the work of the row, done or not.")
SETUP = _hours("Setup hours", "setup", "Added to the hours.")
EACH = _hours("Hours per piece", "each", "Multiplied by Quantity, and added to the hours.")
REMAINING = _optional(
    schema.ACTIVITIES.column("Remaining hours"), "The work that is left.", least=-MOST_HOURS
)
WORKED = _hours("Hours worked", "worked", "Booked so far. The rest of the hours is planned.")
UNIT = Column("Unit", "unit", "name", "The unit of the row's times, such as min.")
DONE = _optional(schema.ORDERS.column("Done"), "The share that is finished.")
QUANTITY = _optional(schema.ORDERS.column("Quantity"), "How many pieces.", blank="not known")
SETUP_UNIT = Column("Setup unit", "setup_unit", "name", "The unit of the setup, if it has its own.")
BATCH = Column("Batch size", "batch", "number", "The pieces in one batch or cycle.", blank="1")
FIXED = Column("Fixed time", "fixed", "name", "Yes for a time that is not multiplied by pieces.")
CREW = Column("Crew", "crew", "number", "The people on the step.", blank="1")
SETUP_CREW = Column("Setup crew", "setup_crew", "number", "The people on its setup.", blank="1")
PIECES_DONE = Column("Pieces done", "pieces_done", "number", "Of the Quantity.", blank="0")
PIECES_LEFT = Column("Pieces left", "pieces_left", "number", "Of the Quantity.", blank="all")
FINISHED = Column("Finished", "ended", "name", "Yes, or a date, for a step that is finished.")
OUTLINE = Column("Outline", "outline", "name", "A WBS code, a level or a flag, to tell summaries.")
PRODUCT = _optional(schema.ORDERS.column("Product"))
PRICE = _optional(schema.ORDERS.column("Price"), "The order's value. One that you typed stays.")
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

OF_COUNTING = (
    *(QUANTITY, SETUP_UNIT, BATCH, FIXED, CREW, SETUP_CREW),
    *(PIECES_DONE, PIECES_LEFT, FINISHED, OUTLINE),
)

FIELDS: dict[Kind, tuple[Column, ...]] = {
    "operations": (
        *(ORDER, PART, CENTRE, HOURS, DEADLINE, NUMBER),
        *(RELEASE, STATUS, UNIT, DONE, REMAINING, WORKED, LINE, SETUP, EACH, *OF_COUNTING),
        *(OUTSIDE, SUPPLIER, LEAD_DAYS, OUTSIDE_PRICE, MATERIAL),
        *(ASSEMBLY, PARENT_ASSEMBLY, PARENT, CUSTOMER, PRICE, LATE_COST),
    ),
    "orders": (
        *(ORDER, PRODUCT, DEADLINE, RELEASE, STATUS, LINE, QUANTITY, DONE),
        *(CUSTOMER, PRICE, LATE_COST),
    ),
    "committed load": (CENTRE, PERIOD, HOURS, UNIT, STATUS),
    "work centres": (CENTRE, *STAFFING),
}
# One of each group must be matched.
NEEDED: dict[Kind, tuple[tuple[Column, ...], ...]] = {
    "operations": ((ORDER,), (CENTRE,), (HOURS, REMAINING, EACH, DONE, PIECES_DONE, FINISHED)),
    "orders": ((ORDER,),),
    "committed load": ((CENTRE,),),
    "work centres": ((CENTRE,), STAFFING),
}
OF_A_ROUTING = (
    *(NUMBER, OUTSIDE, SUPPLIER, LEAD_DAYS, OUTSIDE_PRICE, MATERIAL),
    *(ASSEMBLY, PARENT_ASSEMBLY, PARENT),
)
TIMES = (HOURS, SETUP, EACH, REMAINING, WORKED)
PROGRESS_TIMES = (WORKED, REMAINING)
PROGRESS = (DONE, *PROGRESS_TIMES, PIECES_DONE, PIECES_LEFT)
# Further columns may count as one of these too.
ADDED_UP = (HOURS, *PROGRESS_TIMES)
MAY_BE_SEVERAL = (FINISHED, STATUS, LINE)
ALL_FIELDS = {column.name: column for columns in FIELDS.values() for column in columns}

# The likeliest first. A header may also have one of these among its words.
_CALLED = {
    "Order": "work order, production order, shop order, job, job no, job number, sales order, "
    "prod order no, manufacturing order, project, project name, "
    "wo, mo, so, case, Auftrag, Auftragsnummer, Auftragsnr, Fertigungsauftrag, Projekt, commande, "
    "of, ordre, affaire, pedido, ordem, op, orden, obra, projeto, proyecto, ordine, commessa, "
    "opdracht, ordernummer",
    "Part": "task, activity, op, opr seq, op seq, phase, assembly, Arbeitsgang, Vorgang, "
    "Bauteil, Teil, Baugruppe, étape, tâche, pièce, operação, etapa, peça, tarefa, operación, "
    "pieza, tarea, operazione, fase, bewerking, description, Bezeichnung, désignation, descrição",
    "Step number": "op no, op number, op num, oper no, oper num, opr no, operation no, operation "
    "number, operation num, op seq, opr seq, oper seq, operation seq, operation sequence, step no, "
    "op, opr, oper, operation, step, routing step, activity, seq, seq no, sequence, sequence no, "
    "sequence number, sequence id, Vorgang, Vorgangsnummer, Arbeitsgang, AG, AFO, Arbeitsfolge, "
    "n° opération, phase, étape, séquence, operação, sequência, etapa, operación, secuencia, "
    "operazione, fase, bewerking",
    "Assembly": "assembly seq, assembly no, asm, asm seq, sub assembly, subassembly, Baugruppe",
    "Parent assembly": "parent assembly seq, parent asm, parent seq, parent",
    "Parent job": "parent order, parent work order, parent wo, parent job no, parent job num, "
    "parent, top job, top level job, top lvl job",
    "Outside": "outside op, outside operation, outside process, outside processing, outside "
    "service, osp, subcontract, sub contract, subcontracted, is subcontracted, subcon, "
    "outsourced, external, inside outside, Fremd, Fremdfertigung, extern, sous-traitance, externo",
    "Supplier": "vendor, vendor name, vendor id, vendor no, vendor num, vendor code, supplier "
    "name, supplier id, supplier no, subcontractor, Lieferant, fournisseur, sous-traitant, "
    "fornecedor, proveedor, fornitore, leverancier",
    "Lead days": "lead time, lead time days, leadtime, lead, lead weeks, lead time weeks, lead "
    "working days, days out, outside days, outside lead days, outside lead time, vendor lead days, "
    "vendor lead time, supplier lead days, supplier lead time, turnaround, turnaround days, "
    "planned delivery time, Lieferzeit, Planlieferzeit",
    "Outside price": "outside cost, subcontract price, subcontract cost, subcon cost, vendor cost, "
    "vendor price, supplier cost, supplier price, service cost, osp cost, Fremdkosten",
    "Material date": "material due, material due date, material available, material ready, "
    "material eta, material arrival, material delivery, matl due, matl date, mat due, "
    "Materialtermin, date matière",
    "Customer": "customer name, client, cust name, cust id, cust, customer id, customer no, "
    "customer code, sold to, Kunde, cliente, klant",
    "Late cost": "ld, lds, damages, liquidated damages, penalty, late penalty, late fee, Pönale, "
    "Vertragsstrafe, pénalité, multa",
    "Work centre": "work center, wc vendor, workcenter, workcentre, work ctr, resource, "
    "resource name, resource group, resource grp, "
    "resource names, machine, workstation, department, dept, cost centre, cost center, trade, "
    "Arbeitsplatz, Kostenstelle, Maschine, Ressource, Abteilung, poste de charge, poste, atelier, "
    "centro de trabalho, centro de trabajo, centro di lavoro, centro, recurso, setor, máquina, "
    "reparto, werkplek, afdeling",
    "Hours": "planned hours, estimated hours, est hours, total hours, std hours, run hours, hrs, "
    "capacity need, expected capacity need, expected duration, operation time, run, "
    "prod hours, est total hours, estimate, "
    "work, load, effort, run time, time, minutes, Sollstunden, Planstunden, Stunden, Sollzeit, "
    "Vorgabezeit, Aufwand, Zeit, Std, Minuten, heures, charge, temps, horas, carga, tempo, "
    "tiempo, minutos, ore, uren",
    "Setup hours": "setup, set up, set hours, setup hours, setup time, Rüstzeit, réglage, "
    "preparação, preparación",
    "Hours per piece": "hours per unit, time per piece, time per unit, cycle time, unit time, "
    "unit run time, piece time, batch time, "
    "Stückzeit, temps unitaire, tempo unitário, tiempo unitario",
    "Remaining hours": "remaining, remaining work, remaining units, open hours, hours left, "
    "Reststunden, Restzeit, Restaufwand, reste à faire, heures restantes, horas restantes, "
    "horas pendientes, saldo, ore residue",
    "Hours worked": "actual hours, act hours, act total hours, act prod hours, act run hours, "
    "real duration, "
    "actual work, actual time, booked hours, hours booked, hours done, actual, Iststunden, "
    "Istzeit, heures réalisées, horas realizadas, horas reales, horas apontadas",
    "Done": "complete, completed, finished, progress, % done, Fortschritt, Fertigstellungsgrad, "
    "avancement, avanço, "
    "progresso, % concluído, avance, avanzamento",
    "Quantity": "operation quantity, op qty, run qty, input quantity, qty to manufacture, job qty, "
    "quantity to produce, est required qty, required qty, prod qty, make quantity, order qty, "
    "order quantity, pcs, pieces, Menge, Stückzahl, Anzahl, quantité, qté, quantidade, "
    "qtd, qtde, cantidad, quantità, aantal",
    "Batch size": "batch qty, batch quantity, lot size, load size, base quantity, base qty, "
    "pieces per batch, qty per batch, qty per cycle, pcs per cycle, parts per cycle, "
    "pieces per cycle, pcs per batch, Losgröße, Basismenge",
    "Fixed time": "fixed, is fixed, fixed duration, fixed hours, fixed flag, fix",
    "Pieces done": "good, made, produced",
    "Finished": "op complete, op completed, operation complete, op done, op finished, op closed, "
    "prod complete, complete, completed, done, closed, job complete, job closed, actual finish, "
    "actual end, date completed, completed on, finished on, erledigt, fertig, abgeschlossen, "
    "terminé, concluído, terminado, gereed",
    "Outline": "summary, is summary, summary task, wbs, wbs code, outline number, outline level, "
    "wbs level, psp",
    "Product": "item, article, material, model, part number, Produkt, Artikel, produit, produto, "
    "producto, artículo, prodotto, articolo",
    "Price": "order value, job value, contract value, sales value, order total, total price, "
    "net value, value, revenue, Preis, Auftragswert, prix, montant, preço, "
    "valor, precio, importe, prezzo, prijs",
    "Status": "order status, job status, state, statut, état, situação, estado, stato",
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
# What a step's own column is called beats what the whole job's is.
_FIRST = {
    "Part": "op description, operation description, step description, op desc, opr desc, "
    "oper desc, operation name, operation short text, Vorgangstext",
    "Status": "op status, operation status, step status, routing status, system status",
}
_SHIPMENT = (
    "shipment, shipment no, delivery no, delivery line, release no, order rel num, schedule line, "
    "call off, Einteilung"
)
CALLED = {
    name: [
        phrase.replace("hrs", "hours")
        for text in (_FIRST.get(name, ""), name, *column.aliases, _CALLED.get(name, ""))
        for phrase in filter(None, phrases(text))
    ]
    for name, column in ALL_FIELDS.items()
} | {
    LINE.name: [*LINE_HEADERS, *phrases(_SHIPMENT)],
    UNIT.name: [*phrases("run time unit of meas code, run unit, run method"), *UNIT_HEADERS],
}


def field_named(name: str) -> Column | None:
    """Under its own name, or else under another that the workbook has for it."""
    by_name = {term_key(alias): c for c in ALL_FIELDS.values() for alias in c.aliases}
    by_name |= {term_key(column.name): column for column in ALL_FIELDS.values()}
    return by_name.get(term_key(name))
