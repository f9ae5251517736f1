"""How large a workbook and a plant may be. Each limit is far above real use."""

MEGABYTE = 1_000_000

MOST_FILE_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 400 * MEGABYTE  # formatting down to the last row takes hundreds
MOST_CONTENT_BYTES = 200 * MEGABYTE  # what is left without the empty rows
MOST_CELLS_IN_FILE = 2_000_000
MOST_CELLS = 500_000  # in the columns that an import uses
MOST_COLUMNS = 1_000
MOST_FINDINGS = 1_000
LONGEST_NAME = 200
LONGEST_LIST = 4_000  # characters of names in one cell

MOST_PERIODS = 520
MOST_WORK_CENTRES = 200
MOST_MILESTONES = 1_000
MOST_CALENDAR_SPANS = 2_000  # rows with an Until
MOST_HOLIDAYS = 5_000
MOST_ACTIVITIES = 100_000
MOST_ACTIVITY_PERIODS = 5_000_000

# Beyond these, the solver's arithmetic loses whole hours and whole units of money.
MOST_HOURS = 1e8
MOST_MONEY = 1e12
MOST_EMPLOYEES = 1_000_000
