"""The elements of a Gama file, each knowing its line so that an error can name it."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from kensan.errors import InputError, suggestion
from kensan.files import read_bytes
from kensan.limits import ENTITIES_REFUSED
from kensan.read.decoding import decode_xml


@dataclass
class Element:
    path: Path
    tag: str
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def error(self, cause: str) -> InputError:
        return InputError(self.path, cause, f"line {self.line}")

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, "").strip() or default

    def need(self, name: str, default: str = "") -> str:
        if value := self.get(name, default):
            return value
        raise self.error(f"<{self.tag}> needs the attribute {name}.")

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        """Return an attribute that must be one of `choices`, of which the first is the default."""
        value = self.get(name, choices[0])
        if value not in choices:
            raise self.error(f"{name} cannot be {value!r}. {suggestion(value, choices)}")
        return value

    def number(self, text: str) -> float:
        try:
            if math.isfinite(value := float(text)):
                return value
        except ValueError:
            pass
        raise self.error(f"cannot read {text!r} in <{self.tag}> as a number.")


class _Builder(ContentHandler):
    def __init__(self, path: Path, locator: Locator) -> None:
        super().__init__()
        self.locator = locator
        self.open = [Element(path, "", 0, {})]

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        parent, line = self.open[-1], self.locator.getLineNumber() or 0
        self.open.append(Element(parent.path, name.rpartition(":")[2], line, dict(attrs.items())))
        parent.children.append(self.open[-1])

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        self.open[-1].text.append(content)


def read_xml(path: Path, encoding: str = "") -> Element:
    """Return the root. Older files name a DTD, which is allowed but never fetched."""
    text = decode_xml(read_bytes(path), path, encoding)
    parser = DefusedExpatParser(forbid_external=False)
    parser.setFeature("http://xml.org/sax/features/external-general-entities", False)
    builder = _Builder(path, parser)
    parser.setContentHandler(builder)
    try:
        # Blank lines before the declaration are harmless, and are kept after it for the line numbers.
        parser.feed(re.sub(r"\A(\s+)(<\?xml.*?\?>)", r"\2\1", text, flags=re.DOTALL))
        parser.close()
    except SAXParseException as error:
        place = f"line {error.getLineNumber()}"
        raise InputError(path, f"this is not well-formed XML: {error.getMessage()}.", place) from error
    except DefusedXmlException as error:
        raise InputError(path, ENTITIES_REFUSED) from error
    return builder.open[0].children[0]
