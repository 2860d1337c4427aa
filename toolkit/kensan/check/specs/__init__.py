"""Table specs: how a printed table is laid out, and what each of its values should be."""

from kensan.check.specs.compare import compare_tables
from kensan.check.specs.loading import load_spec, spec_from
from kensan.check.specs.model import Spec

__all__ = ["Spec", "compare_tables", "load_spec", "spec_from"]
