"""Where the dashboard and the sample workbooks are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
DASHBOARD = PACKAGE / "dashboard" if (PACKAGE / "dashboard").is_dir() else PACKAGE.parent
APP = DASHBOARD / "app.py"
SERVER = DASHBOARD / "server.py"
CASE_STUDY = DASHBOARD / "sample_data" / "case-study.xlsx"
SMALL_PLANT = DASHBOARD / "sample_data" / "small-plant.xlsx"
SMALL_SHOP = DASHBOARD / "sample_data" / "small-shop.xlsx"
