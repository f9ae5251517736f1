"""What can happen to a store."""

import sqlite3
from contextlib import closing, contextmanager
from unittest.mock import patch

from capacity_model.plan import Result, ScheduledWork
from capacity_model.plan.costing import costed_plan
from capacity_model.store.database import sqlite as database
from tests.plants import centre, job, plant_of

PLANT = plant_of(job("A", 80), periods=1, centres=[centre(processing_cost=10)])  # costs 800
PLAN = costed_plan(
    PLANT, schedule=[ScheduledWork("A", "Body", "Welding", 1, 80.0)], employees={("Welding", 1): 1}
)
RESULT = Result(status="solved", seconds=1.0, plan=PLAN, lower_bound=800.0)


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def contents(path):
    """Every row, but for what a restore adds."""
    tables = [name for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    wanted = set(tables) - {"history", "sqlite_sequence"}
    return {name: sql(path, f"SELECT * FROM {name}") for name in wanted}


@contextmanager
def unwritable_disk(how="query_only = ON"):
    """SQLite itself refuses, since file permissions do not bind a test that runs as root."""
    connect = database.connect

    def limited(path):
        connection = connect(path)
        connection.execute(f"PRAGMA {how}")
        return connection

    with patch.object(database, "connect", limited):
        yield
