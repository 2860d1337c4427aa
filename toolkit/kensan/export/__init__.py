"""Publishing a result: tables as printed and as corrected, an errata sheet, TEI and JSON."""

from kensan.export.write import FORMATS, Exported, export_result

__all__ = ["FORMATS", "Exported", "export_result"]
