"""Working out what can be recomputed in a document that comes with no spec."""

from kensan.check.discovery.gathering import Discovered, discover

__all__ = ["Discovered", "discover"]
