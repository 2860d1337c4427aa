"""Names for output files that keep inputs of the same name apart."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path


def output_prefixes(paths: Sequence[Path]) -> list[str]:
    """Return each input's `<stem>-p`, inside a subfolder where another input has the same stem."""
    uses = Counter(path.stem.casefold() for path in paths)
    prefixes: dict[str, str] = {}
    for path in paths:
        prefix = f"{path.stem}-p"
        if uses[path.stem.casefold()] > 1:
            parent = path.resolve().parent.name or "root"
            folders = chain([parent], (f"{parent}-{n}" for n in count(2)))
            choices = (f"{folder}/{path.stem}-p" for folder in folders)
            prefix = next(choice for choice in choices if choice.casefold() not in prefixes)
        prefixes[prefix.casefold()] = prefix
    return list(prefixes.values())
