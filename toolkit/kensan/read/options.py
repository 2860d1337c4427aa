"""What a user can say about a file, where the file itself does not tell."""

from dataclasses import dataclass

from kensan.errors import KensanError
from kensan.notation import DecimalMark

_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_MARKS: dict[str, DecimalMark] = {"": "", ".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """An empty field is worked out from the file."""

    encoding: str = ""
    delimiter: str = ""
    decimal: DecimalMark = ""

    @classmethod
    def parse(
        cls, encoding: str | None = None, delimiter: str | None = None, decimal: str | None = None
    ) -> "ReadOptions":
        """Take the options as a user writes them, and refuse those that mean nothing."""
        try:
            b"0000".decode(encoding or "utf-8", errors="ignore")
        except (LookupError, ValueError) as error:
            advice = "Try utf-8, cp1252, shift_jis, gb18030 or big5."
            raise KensanError(f"unknown encoding {encoding!r}. {advice}") from error
        sign = _DELIMITERS.get((delimiter or "").lower(), delimiter or "")
        if len(sign) > 1 or sign.isalnum() or sign in ("\n", "\r", '"', "'"):
            raise KensanError(
                f"{delimiter!r} cannot be a delimiter. Give one sign, such as ; or the word tab."
            )
        if (mark := _MARKS.get((decimal or "").lower())) is None:
            raise KensanError(f"{decimal!r} cannot be the decimal mark. Use point or comma.")
        return cls(encoding or "", sign, mark)
