"""A rendered volume of squares, and tasks that kill their worker."""

import os

from PIL import Image

from kensan.scan.sample import render_page
from kensan.scan.task import scan_page

PAGES = 6
MISPRINTED = ["275", "3081"]  # for 15² and 59², on pages 1 and 5


def squares(page):
    wrong = dict(zip((15, 59), MISPRINTED, strict=True))
    numbers = range(11 + 10 * page, 21 + 10 * page)
    return [["n", "Square"], *([str(n), wrong.get(n, str(n * n))] for n in numbers)]


def volume(path):
    for page in range(PAGES):
        render_page(squares(page), "Squares", leaf := path.with_name("leaf.png"))
        with Image.open(leaf) as image:
            image.convert("L").save(path, append=page > 0, dpi=(300, 300), quality=90)
        leaf.unlink()
    return path


def read_or_die(source, number, *others):
    return os._exit(9) if number == 2 else scan_page(source, number, *others)


def die_once(marker, number):
    if number == 3 and not marker.exists():
        marker.touch()
        os._exit(9)
    return number * number
