"""Leaves out of the Python reference each member whose docstring ends with "Internal."."""

from typing import Any

import griffe


class HideInternal(griffe.Extension):
    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        for name, member in list(cls.members.items()):
            if member.docstring and member.docstring.value.endswith("Internal."):
                del cls.members[name]
