"""How much one page shows, so that it stays small and quick. findings.csv always holds everything."""

from collections.abc import Sequence

ENTRIES = 10_000  # errata and doubtful readings
MEMBERS = 4_000  # values folded under entries
MINOR = 3_000  # last-place differences and damaged cells
SETTLED = 3_000  # right values with a decision or a note
ONE_LIST = 500  # values in any one folded list
CELLS = 100_000
STEPS = 12_000  # of worked examples
WHOLE_SECTION_CELLS = 30_000  # a larger table is shown only round its flagged rows
CUT_SECTION_CELLS = 10_000
CONTEXT_ROWS = 2
CROP_BYTES = 3_000_000
EXCERPT_BYTES = 600_000
PLOT_BYTES = 600_000

# More than these start folded.
OPEN_CELLS = 3_000  # in the tables of a whole report
OPEN_SECTIONS = 20  # of a work; those with errata stay open
OPEN_OMISSIONS = 4
OPEN_WORKS = 10


def share(wanted: Sequence[int], total: int) -> list[int]:
    """Divide `total` so that small wants are met in full and the large ones share the rest evenly."""
    given = [0] * len(wanted)
    for served, i in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        given[i] = min(wanted[i], total // (len(wanted) - served))
        total -= given[i]
    return given
