"""Names for output files that keep inputs of the same name apart."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, count
from pathlib import Path

_OWN_FOLDERS = ("cells", "overlays", "pages")


def output_prefixes(paths: Sequence[Path], held: Mapping[str, Path | None] = {}) -> list[str]:
    """Return each input's `<stem>-p`, inside a subfolder where another input has the same stem.

    `held` are the prefixes of earlier runs, each with its input if that is among `paths`.
    """
    uses = Counter(path.stem.casefold() for path in paths)
    taken = {prefix.casefold() for prefix in held}
    # A renamed input takes its new name.
    prefixes = {path: own for own, path in held.items() if path and own.split("/")[-1] == f"{path.stem}-p"}
    for path in (path for path in paths if path not in prefixes):
        prefix = f"{path.stem}-p"
        if uses[path.stem.casefold()] > 1 or prefix.casefold() in taken:
            parent = path.resolve().parent.name.lstrip(".") or "root"
            folders = chain([parent], (f"{parent}-{n}" for n in count(2)))
            choices = (f"{name}/{prefix}" for name in folders if name.casefold() not in _OWN_FOLDERS)
            prefix = next(choice for choice in choices if choice.casefold() not in taken)
        prefixes[path] = prefix
        taken.add(prefix.casefold())
    return [prefixes[path] for path in paths]
