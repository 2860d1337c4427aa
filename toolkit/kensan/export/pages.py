"""The export's HTML templates, which escape all that they are given."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from kensan.sheets import legible


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("kensan.export"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return legible(environment.get_template(template).render(values))
