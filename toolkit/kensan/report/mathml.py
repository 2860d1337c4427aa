"""LaTeX as MathML that holds nothing but mathematics: no link, style or markup of a document's own."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

MARK = 'class="here"'

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUT = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover"}
_KEPT = _TOKENS | _LAYOUT | {"mphantom", "mspace", "mtable", "mtr", "mtd"}
_ATTRIBUTES = {
    "mathvariant": "normal",
    "accent": "true",
    "stretchy": "false",
    "linethickness": "0",
    "width": r"[0-3](\.\d+)?em",
}
_ANGLE_SIGNS = {"∘": "°", "°": "°", "′": "′", "″": "″", "′′": "″"}
_GROUP = re.compile(r"\d{3}(?!\d)")
_LONGEST = 1_500
# Macros can expand without bound, and a lost brace would silently swallow what follows it.
_MACRO = re.compile(r"\\(?:(?:re)?new|provide|Declare|def(?![a-z])|let(?![a-z]))")
_REFERENCE = re.compile(r"&#x([0-9A-F]{4,5});")


def typeset(latex: str, find: Callable[[str], list[tuple[int, int]]]) -> Markup | None:
    """Return MathML with the spans that `find` picks from its text marked, or None if it cannot be set."""
    braces = re.sub(r"\\.", "", latex)
    if len(latex) > _LONGEST or _MACRO.search(latex) or braces.count("{") != braces.count("}"):
        return None
    try:
        row = _cleaned(convert_to_element(latex)[0])
    except Exception:  # the converter's errors share no base class
        return None
    tokens = list(_tokens(row))
    texts = [f"{token.text} " if token.text else "" for token in tokens]
    if any("\\" in text for text in texts):  # a command that it does not know
        return None
    _mark(tokens, texts, find)
    # A browser breaks no line inside a formula, so each side of an equation is set on its own.
    sides = [Element("math")]
    for child in row:
        if len(sides[-1]) > 2 and child.text in ("=", "+", "−") and child.get("form") != "prefix":
            sides.append(Element("math"))
            child.set("form", "infix")
        sides[-1].append(child)
    return Markup("<wbr>".join(tostring(side, "unicode", short_empty_elements=False) for side in sides))


def _cleaned(element: Element) -> Element:
    """Rebuild a tree from the tags and attributes that are known to be harmless."""
    tag = element.tag if element.tag in _KEPT else "mrow"
    kept = {k: v for k, v in element.items() if k in _ATTRIBUTES and re.fullmatch(_ATTRIBUTES[k], v)}
    clean = Element(tag, kept)
    if tag in _TOKENS:
        clean.text = _REFERENCE.sub(_character, "".join(element.itertext()))
    else:
        clean.extend(map(_cleaned, element))
    raised = "".join(clean[1].itertext()) if tag == "msup" and len(clean) == 2 else ""
    if raised in _ANGLE_SIGNS:  # these glyphs stand high already
        clean.tag, clean[1] = "mrow", Element("mtext")
        clean[1].text = _ANGLE_SIGNS[raised]
    elif tag == "mrow":
        _space(list(clean))
    return clean


def _space(row: list[Element]) -> None:
    """Space a row as TeX would and a browser does not: signs, thousands marks and function names."""
    for before, child, after in zip([None, *row], row, [*row[1:], Element("none")], strict=False):
        text = child.text or ""
        if text == "," and _GROUP.match("".join(after.itertext())):
            child.tag = "mtext"
        elif text in ("+", "−") and (before is None or before.text in ("=", "(", "×", "÷")):
            child.set("form", "prefix")
        elif child.tag == "mi" and len(text) > 1 and text.isalpha():
            child.text = f"\u2009{text}\u2009"


def _character(reference: re.Match[str]) -> str:
    character = chr(int(reference[1], 16))
    return character if character.isprintable() else "\u00a0"


def _tokens(element: Element) -> Iterator[Element]:
    if element.tag in _TOKENS:
        yield element
    elif element.tag != "mphantom":
        for child in element:
            yield from _tokens(child)


def _mark(tokens: list[Element], texts: list[str], find: Callable[[str], list[tuple[int, int]]]) -> None:
    spans = find("".join(texts))
    end = 0
    for token, text in zip(tokens, texts, strict=True):
        start, end = end, end + len(text)
        if any(first < end - 1 and last > start for first, last in spans):
            token.set("class", "here")
