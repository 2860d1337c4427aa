"""Adjust grids of 500 and 2,000 points from no approximate coordinates, and verify them.

Run with `python benchmarks/network.py`. It exits with 1 if a point is off by over five standard errors,
the planted blunder is missed, or four times the points take over ten times as long.
"""

import math
import random
import sys
import time

from kensan.survey.network import Direction, Distance, Observation, adjust_network

COLUMNS, SPACING_M, SIGMA_M, SIGMA_ARCSEC, BLUNDER_M = 40, 300, 0.003, 2.0, 0.05
MOST_RATIO = 10


def run(count: int) -> tuple[float, bool]:
    noise = random.Random(count)
    cells = [divmod(index, COLUMNS) for index in range(count)]
    true = {
        str(cell): tuple(SPACING_M * (part + noise.uniform(-0.3, 0.3)) for part in cell) for cell in cells
    }
    observations: list[Observation] = []
    for row, column in cells:
        station, zero = str((row, column)), noise.uniform(0, 360)
        for down, across in ((0, 1), (1, 0), (1, 1), (0, -1), (-1, 0), (-1, -1)):
            if (target := str((row + down, column + across))) in true:
                east, north = (b - a for a, b in zip(true[station], true[target], strict=True))
                reading = math.degrees(math.atan2(east, north)) - zero + noise.gauss(0, SIGMA_ARCSEC / 3600)
                length = math.hypot(east, north) + noise.gauss(0, SIGMA_M)
                observations.append(Direction(station, target, reading, SIGMA_ARCSEC))
                observations.append(Distance(station, target, length, SIGMA_M))
    one, other = (str(cell) for cell in cells[count // 2 + 5 : count // 2 + 7])
    observations.append(Distance(one, other, math.dist(true[one], true[other]) + BLUNDER_M, SIGMA_M))
    began = time.process_time()
    result = adjust_network(observations, {str(cell): true[str(cell)] for cell in (cells[0], cells[-1])})
    seconds = time.process_time() - began
    worst = max(
        math.dist((point.east_m, point.north_m), true[name]) / point.semi_major_m
        for name, point in result.points.items()
        if not point.fixed
    )
    found = result.suspects == (len(observations) - 1,)
    print(
        f"{count:,} points, {len(observations):,} observations: {seconds:.1f} s, sigma0 {result.sigma0:.3f}, "
        f"worst point {worst:.1f} standard errors off, blunder {'found' if found else 'missed'}"
    )
    return seconds, found and worst < 5


def main() -> int:
    (small, small_right), (large, large_right) = run(500), run(2000)
    print(f"Four times the points take {large / small:.1f} times as long")
    return int(not (small_right and large_right) or large / small > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
