"""Let a package offer names whose modules are slow to import."""

from collections.abc import Callable, Mapping
from importlib import import_module


def on_demand(
    package: str, names: Mapping[str, tuple[str, ...]]
) -> Callable[[str], object]:
    """Make a ``__getattr__`` for a package, from the names in each of its modules."""
    modules = {name: module for module, held in names.items() for name in held}

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f".{modules[name]}", package), name)

    return find
