"""The catalogue of function tables, regenerated correctly rounded over any range."""

from kensan.tables.definitions import catalogue
from kensan.tables.making import make_table, regenerate
from kensan.tables.writing import write_table

__all__ = ["catalogue", "make_table", "regenerate", "write_table"]
