"""The options that `scan` and `check` share."""

from typing import Annotated

import typer

Pages = Annotated[
    str | None, typer.Option(metavar="LIST", help="Pages of each PDF or TIFF to read, like 3,7-9,20-.")
]
Region = Annotated[
    str | None,
    typer.Option(
        metavar="L,T,R,B",
        help="Area to read: left, top, right and bottom in pixels, or like 0%,50%,100%,100%.",
    ),
]
Engine = Annotated[
    str, typer.Option(metavar="NAME", help="What reads the print: ppocr, which is built in, or tesseract.")
]
Jobs = Annotated[int, typer.Option("--jobs", "-j", min=1, metavar="N", help="Pages to read at once.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Read the pages on a Dask cluster, like tcp://HOST:8786."),
]
