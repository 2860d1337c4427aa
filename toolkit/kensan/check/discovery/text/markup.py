"""LaTeX, HTML and Markdown reduced to plain mathematics, with one sign for each kind of break."""

import html
import re

ROW, RULE, OPEN, CLOSE, GAP, FRACTION, BAR = "⏎", "━", "⟦", "⟧", "¦", "⨸", "\u0304"

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_WITH_COLUMNS = "array|tabular\\*?|longtable|alignat\\*?|alignedat"
_COMMANDS = {
    **dict.fromkeys(("times", "cdot", "ast"), "×"),
    **dict.fromkeys(("approx", "doteq", "fallingdotseq", "risingdotseq", "simeq", "fallingdotseq"), "≈"),
    **dict.fromkeys(("hline", "hrulefill", "midrule", "hrule"), RULE),
    **dict.fromkeys(("quad", "qquad", "therefore", "because", "hfill"), GAP),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), FRACTION),
    **dict.fromkeys(("left", "right", "big", "Big", "bigl", "bigr", "displaystyle", "rm", "bf", "it"), ""),
    **dict.fromkeys(("angle", "underline", "mathbf", "textbf", "boxed", "nonumber", "notag", "limits"), ""),
    **dict.fromkeys(("dots", "ldots", "cdots"), "…"),
    **{"div": "÷", "pm": "±", "sqrt": "√", "surd": "√", "pi": "π", "prime": "'", "degree": "°", "cr": ROW},
}
_GREEK = re.compile(
    "(?:var)?(?:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega)",
    re.IGNORECASE,
)
_STEPS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<![\d\\ ])%.*|^%.*", ""),
        (r"<sup>([^<>]*)</sup>", r"^{\1}"),
        (r"<sub>([^<>]*)</sub>", r"_{\1}"),
        (r"<hr\s*/?>", RULE),
        (r"<br\s*/?>|</tr>|</p>", ROW),
        (r"</t[dh]>", GAP),
        (r"</?[a-z]+\b[^<>]*>|\*\*", ""),
        (r"\\\\(?:\s*\[[-.\d]+[a-z]{2}\])?", ROW),
        (r"\^\s*\{\s*\\circ\s*\}|\^\s*\\circ|\^\{?[°o]\}?(?![a-z])|º", "°"),
        (r"\^\s*\{\s*\\prime\s*\\prime\s*\}|[″”]", "''"),
        (r"\^\s*\{\s*\\prime\s*\}|\^\s*\\prime|[′’]", "'"),
        (r"(?:\\left\s*\\?[{.]\s*)?" rf"\\begin\{{(?:{_WITH_COLUMNS})\}}(?:\[\w\])?\s*{_GROUP}", OPEN),
        (r"(?:\\left\s*\\?[{.]\s*)?\\begin\{[a-zA-Z*]+\}", OPEN),
        (r"\\end\{[a-zA-Z*]+\}(?:\s*\\right\s*(?:\\\}|\.))?", CLOSE),
        (r"\\(?:cline|cmidrule)\{[^{}]*\}", RULE),
        (rf"\\multicolumn\{{\d+\}}{_GROUP}\{{(.*)\}}", r"\1"),
        (rf"\\(?:[hv]?phantom|[hv]space\*?|label|tag|rule{_GROUP}){_GROUP}", " "),
        (rf"\\(?:under|over)brace({_GROUP})\s*[_^]{_GROUP}", r"\1"),
        (r"\\(?:bar|overline)\s*(?:\{(\d)\}|(\d))(?=[.,·]\d)", rf"\1\2{BAR}"),
        (r"\\(?:text\w*|mathrm|[mh]box|operatorname|emph)\s*\{([^{}]*)\}", r" \1 "),
        (r"\{([.,])\}", r"\1"),
        (r"\\[,;:! ]|~", " "),
        (r"(?<![.,\d])(\d+)(?:\{?\\cdot\}? ?|·)(?=\d+(?![\d.·]))", r"\1."),
        (r"(?<![\w)])·(?=\d)", "."),
        (r"\$+|\\[()\[\]]|&(?![#a-z]+;)", GAP),
        (r"\\\{", "("),
        (r"\\\}", ")"),
        (r"^\s*[-_—─━=]{4,}\s*$", RULE),
    )
]
_COMMAND = re.compile(r"\\([A-Za-z]+)")
_SIGNS = str.maketrans("−–＝＋－（）．０１２３４５６７８９≒≃∴", f"--=+-().0123456789≈≈{GAP}")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


def _command(match: re.Match[str]) -> str:
    name = match[1]
    if name in _COMMANDS:
        return _COMMANDS[name]
    return f" @{name} " if _GREEK.fullmatch(name) else f" {name} "


def plain_mathematics(line: str) -> str:
    """A Greek letter's command becomes `@name`, so that it cannot be taken for a word."""
    for pattern, replacement in _STEPS:
        line = pattern.sub(replacement, line)
    line = _COMMAND.sub(_command, html.unescape(line) if "&" in line else line).translate(_SIGNS)
    return _SUPERSCRIPT.sub(lambda power: f"^{{{power[0].translate(_LOWERED)}}}", line)
