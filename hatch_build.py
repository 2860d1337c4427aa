"""Ships corpus/ and validations/ inside the wheel."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleData(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for folder in ("corpus", "validations"):
                build_data["force_include"][folder] = f"kensan/data/{folder}"
