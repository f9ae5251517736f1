"""From a plant to a workbook; the template; and the tables of the manual."""
