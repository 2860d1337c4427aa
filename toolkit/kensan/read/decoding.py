"""Bytes to text: obey what the file marks, else weigh the likely code pages and say which was taken."""

import codecs
import re
from collections import Counter
from pathlib import Path

from kensan.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = (
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Office file. Save it as XLSX or CSV"),
    (b"%PDF-", "a PDF, not text. Give it the suffix .pdf"),
    (b"\x89PNG", "a PNG image, not text. Give it the suffix .png"),
    (b"\xff\xd8\xff", "a JPEG image, not text. Give it the suffix .jpg"),
    (b"PK\x03\x04", "a zip archive, not text"),
    (b"\x1f\x8b", "a gzip archive. Unpack it first"),
    (b"{\\rtf", "rich text (RTF). Save it as plain text"),
)
_SAMPLE = 65536
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")
_DECLARED = re.compile(rb"<meta[^>]{0,200}charset=[\"']?([\w-]+)", re.IGNORECASE)
_DECLARED_IN_XML = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_NAMES = {
    "cp1252": "Windows-1252",
    "cp932": "Shift-JIS",
    "gb18030": "GB18030",
    "cp950": "Big5",
    "euc_jp": "EUC-JP",
    "euc_kr": "EUC-KR",
}
# The byte ranges in which each standard keeps its everyday ideographs.
_EVERYDAY = {
    "cp932": (b"\x88\x9f", b"\x98\x72"),
    "gb18030": (b"\xb0\xa1", b"\xd7\xf9"),
    "cp950": (b"\xa4\x40", b"\xc6\x7e"),
    "euc_jp": (b"\xb0\xa1", b"\xcf\xd3"),
}
# Statistical detectors need a few hundred bytes, and a table may hold only three words. These
# are the signs and characters of headings, which a wrong code page seldom produces.
_FAMILIAR = frozenset(
    "°′″−－±×÷、。，．（）：　〃０１２３４５６７８９〇一二三四五六七八九十百千万萬"
    "度分秒角距離离高低差測测点點站線线長长表第号號番数數值値対對对正弦余餘切接真眞"
    "水平垂直方位向東东西南北緯纬経經经標标座坐計计算合和均備备考注註名称稱年月日時时"
    "公尺米里寸間间面積积量観觀观視视前後后左右上下中大小内內外辺邊边係系誤误改補补"
    "的是不在有之及其為为以地形基準准温溫気氣气圧壓压深幅自然式行列目果京山川田本国國"
    "のにはをとがでるしてたなり"
)
_WESTERN_SIGNS = frozenset("°±×÷·½¼¾²³µ§£€–—‘’“”„…´º«»†\xa0")


def decode(content: bytes, path: Path, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """Return the text with "\\n" line ends, and a note if the encoding was a guess."""
    for start, what in _OTHER_FORMATS:
        if content.startswith(start):
            raise InputError(path, f"this is {what}")
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    notes: tuple[str, ...] = ()
    if known := marked or encoding or _unmarked_utf16(content):
        text = _decode_as(content, path, known)
    else:
        try:
            text = content.decode("utf-8")
        except UnicodeDecodeError:
            _refuse_binary(content[:_SAMPLE].decode("latin-1").rstrip("\x1a"), path)
            guess = _declared(content) or _guess(content)
            text = _decode_as(content, path, guess)
            name = _NAMES.get(guess, guess)
            notes = (f"Not UTF-8, so read as {name}. If letters look wrong, use --encoding.",)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS editors end a file with Ctrl-Z
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    _refuse_binary(text, path)
    if not text or text.isspace():
        raise InputError(path, "the file is empty")
    return text, notes


def decode_xml(content: bytes, path: Path, encoding: str = "") -> str:
    """An editor that saves in another encoding leaves a declaration of UTF as it was, so that is ignored."""
    declared = _DECLARED_IN_XML.match(content)
    named = declared[1].decode().lower().replace("cp-", "cp") if declared else ""
    return decode(content, path, encoding or ("" if named.startswith("utf") else named))[0]


def _decode_as(content: bytes, path: Path, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError as error:
        cause = f"unknown encoding {encoding!r}. Try utf-8, cp1252, shift_jis, gb18030 or big5."
        raise InputError(path, cause) from error
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, errors="replace")
        line = len(re.findall("\r\n?|\n", before)) + 1
        cause = f"byte 0x{content[error.start]:02X} is not {encoding} text."
        advice = "Save the file as UTF-8, or use --encoding."
        raise InputError(path, f"{cause} {advice}", f"line {line}") from error


def _refuse_binary(text: str, path: Path) -> None:
    controls = _CONTROL.findall(text, 0, _SAMPLE)
    at = text.find("\0")
    if at < 0 and len(controls) > 1 + min(len(text), _SAMPLE) // 50:
        at = text.find(controls[0])
    if at >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(path, "holds binary data, not text", f"line {line}")


def _unmarked_utf16(content: bytes) -> str:
    """Digits and separators leave a zero in every other byte."""
    sample = content[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) < len(sample) / 8 or min(even, odd) > max(even, odd) / 4:
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"


def _attempt(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        return ""


def _declared(content: bytes) -> str:
    match = _DECLARED.search(content, 0, 4096)
    name = match[1].decode().lower() if match else ""
    # As in browsers, a page that says Latin-1 means Windows-1252.
    return "cp1252" if name in ("iso-8859-1", "latin1") else name if _attempt(content, name) else ""


def _guess(content: bytes) -> str:
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:400])
    lenient = sample.decode("utf-8", errors="replace")
    broken = lenient.count("\ufffd")
    if len(re.findall("[^\x00-\x7f]", lenient)) - broken >= max(3 * broken, 4):
        return "utf-8"  # damaged UTF-8: report the place, do not garble the rest
    scores = {
        name: round(_plausibility(text, name), 6) for name in _NAMES if (text := _attempt(sample, name))
    }
    best = max(scores, key=scores.__getitem__, default="utf-8")
    if scores.get(best, 0) >= 0.5:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample).best() if len(sample) >= 32 else None
    return match.encoding if match else best


def _plausibility(text: str, encoding: str) -> float:
    """Return the share, from 0 to 1, of non-ASCII characters that look as a writer meant them."""
    runs = re.findall("[^\x00-\x7f]+", text[:_SAMPLE])
    if encoding == "cp1252":
        total = sum(_western_weight(char) for run in runs if _western_run(run) for char in run)
    else:
        total = sum(_eastern_weight(char, encoding) * n for char, n in Counter("".join(runs)).items())
    return total / max(1, sum(map(len, runs)))


def _western_run(run: str) -> bool:
    """Accents and signs come singly or in pairs among ASCII letters; misread ideographs in strings."""
    return len(set(run)) == 1 or (len(run) == 2 and (run.isalpha() or "\xa0" in run))


def _western_weight(char: str) -> float:
    if char in _WESTERN_SIGNS:
        return 0.9
    return 0.8 if "À" <= char <= "ÿ" or char in "œšž" else 0.3


def _eastern_weight(char: str, encoding: str) -> float:
    if char in _FAMILIAR:
        return 1
    if "ぁ" <= char <= "ー":
        return 0.8 if encoding in ("cp932", "euc_jp") else 0.3
    if "가" <= char <= "힣":
        return 0.6 if encoding == "euc_kr" else 0
    if "一" <= char <= "鿿" and encoding in _EVERYDAY:
        first, last = _EVERYDAY[encoding]
        code = char.encode(encoding)
        return 0.6 if first <= code <= last and (encoding != "gb18030" or code[1] > 0xA0) else 0.1
    return 0.5 if "Α" <= char <= "ω" or "‐" <= char <= "〕" or "！" <= char <= "～" else 0
