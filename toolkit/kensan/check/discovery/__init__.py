"""Working out what can be recomputed in a document that comes with no spec."""

from kensan.check.discovery.gathering import Discovered, discover
from kensan.check.discovery.saving import save_discovered

__all__ = ["Discovered", "discover", "save_discovered"]
