"""The options of every command that reads text files."""

from typing import Annotated

import typer

Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Of text that is not Unicode, like cp1252, shift_jis, gb18030 or big5."
    ),
]
Delimiter = Annotated[
    str | None,
    typer.Option(metavar="SIGN", help="What parts the cells: a sign, comma, semicolon, tab or space."),
]
Decimal = Annotated[
    str | None,
    typer.Option(metavar="MARK", help="The decimal mark, point or comma. It settles what 1,234 means."),
]
