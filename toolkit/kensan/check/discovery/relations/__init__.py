"""Relations inside a table."""

from kensan.check.discovery.relations.finding import find_relations

__all__ = ["find_relations"]
