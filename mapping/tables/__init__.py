"""One reader for tables in CSV, XLSX and XLS, as people save them.

rows = read_table(path, [Column("name", ("Слой",)), Column("top", ("Кровля",), units.m, required=True)])
rows[0].numbers["top"], rows[0].texts.get("name"), rows[0].where
"""

from mapping.tables.header import Column
from mapping.tables.reader import Row, Skipped, Table, read_table, read_whole

__all__ = ["Column", "Row", "Skipped", "Table", "read_table", "read_whole"]
