"""XML, a page at a time. No entity is expanded, and a DTD that the file names is not fetched."""

from collections.abc import Callable, Iterator
from io import StringIO
from pathlib import Path
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from kensan.errors import InputError
from kensan.limits import ENTITIES_REFUSED
from kensan.ocr.model import Page


def closing_elements(text: str, path: Path) -> Iterator[Element]:
    """Yield each element as it ends, named without its namespace."""
    try:
        for _, element in iterparse(StringIO(text.lstrip())):
            element.tag = element.tag.rpartition("}")[2]
            yield element
    except DefusedXmlException as error:
        raise InputError(path, ENTITIES_REFUSED) from error
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(text.lstrip()))
        raise InputError(path, f"not well-formed XML: {ErrorString(error.code)}", f"line {line}") from error


def page_from(element: Element, read: Callable[[Element], Page], path: Path, number: int) -> Page:
    """Read a page's element, and let go of it."""
    try:
        return read(element)
    except ValueError as error:
        raise InputError(path, str(error), f"page {number}") from error
    finally:
        element.clear()
