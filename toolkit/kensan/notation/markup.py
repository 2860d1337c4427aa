"""The LaTeX and HTML that transcriptions leave in a cell, as readable text."""

import html
import re

BAR = "\u0304"

_GREEK = (
    "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ kappa κ lambda λ mu μ nu ν "
    "xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Sigma Σ Phi Φ "
    "Omega Ω"
)
_SIGNS = (
    "circ ° degree ° deg ° prime ' pm ± mp ∓ times × div ÷ cdot · sum Σ sqrt √ angle ∠ triangle △ infty ∞ "
    "approx ≈ therefore ∴ dots … ldots … cdots … dotfill … pounds £"
)
_WORDS = f"{_GREEK} {_SIGNS}".split()
_SYMBOLS = dict(zip(_WORDS[::2], _WORDS[1::2], strict=True)) | {"quad": " ", "qquad": " "}
_SILENT = re.compile(
    r"text\w*|math\w+|[mh]box|operatorname|emph|left|right|displaystyle|scriptstyle|rm|bf|it|hfill|hline"
)
_SUPERSCRIPTS = str.maketrans("0123456789-+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")

_HAS_MARKUP = re.compile(r"[\\$<&^{]|\*\*")
_TAG = re.compile(r"</?(?:b|i|u|p|em|strong|span|su[bp]|br|hr|t[dhr]|div|small|font)\b[^<>]*>", re.I)
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_FRACTION = re.compile(rf"(\d?)\s*\\[dt]?frac\s*(?:{_GROUP}|(\d))\s*(?:{_GROUP}|(\d))")


def _bracketed(term: str) -> str:
    term = term.strip()
    return f"({term})" if re.search(r".[-+/]|\\times", term) else term


def _fraction(match: re.Match[str]) -> str:
    whole = f"{match[1]} " if match[1] else " "
    return f"{whole}{_bracketed(match[2] or match[3] or '')}/{_bracketed(match[4] or match[5] or '')}"


def _command(match: re.Match[str]) -> str:
    name = match[1]
    return _SYMBOLS.get(name, "" if _SILENT.fullmatch(name) else name)


def plain_text(text: str) -> str:
    """Return `text` without its markup: `$95^\\circ$` gives `95°`."""
    if not _HAS_MARKUP.search(text):
        return text
    text = re.sub(r"<sup>([-+\d]+)</sup>", r"^{\1}", text)
    text = html.unescape(_TAG.sub(lambda tag: " " if tag[0].lower().startswith("<br") else "", text))
    text = re.sub(r"\*\*(.+?)\*\*", r"\1", text)
    text = re.sub(r"(?<!\\)\$|\\[()\[\]!]|\\[hv]?phantom\{[^{}]*\}", "", text)
    text = re.sub(r"\\[\\,;: ]|~", " ", text)
    text = re.sub(r"\\(?:bar|overline)\s*(?:\{(\d+)\}|(\d))", lambda m: (m[1] or m[2]) + BAR, text)
    text = re.sub(rf"\\sqrt\s*{_GROUP}", lambda m: "√" + _bracketed(m[1]), text)
    for _ in range(3):  # fractions within fractions
        text = _FRACTION.sub(_fraction, text)
    text = re.sub(r"\\([A-Za-z]+)", _command, text)
    text = re.sub(r"\^(?:\{([-+\d]+)\}|(\d))", lambda m: (m[1] or m[2]).translate(_SUPERSCRIPTS), text)
    text = re.sub(r"\\([%&#$_])|[{}^]", lambda m: m[1] or "", text)
    return " ".join(text.split())
