"""Where the bundled corpus and validations are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent.parent

CORPUS = _ROOT / "corpus"
VALIDATIONS = _ROOT / "validations"
