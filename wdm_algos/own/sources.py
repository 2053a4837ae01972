"""The source files of a user's modules, found without running any."""

import ast
import importlib.util
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import NamedTuple

from wdm_algos.own.blame import OUR_PACKAGES, is_library


class Source(NamedTuple):
    module: str
    file: str  # empty for a folder without __init__.py
    folders: tuple[str, ...] | None  # where a package has its modules
    content: bytes

    @property
    def is_portable(self) -> bool:
        """Whether its content is all that it takes to import it. What is installed or compiled stays where it is."""
        places = [self.file] if self.file else self.folders or ()
        return not any(map(is_library, places)) and (not self.file or self.file.endswith(".py"))


def is_reserved(module: str) -> bool:
    package = module.partition(".")[0]
    return package in sys.stdlib_module_names or package in (*OUR_PACKAGES, "__main__")


def sources_of(modules: Iterable[str], folders: Sequence[str], package: str = "") -> tuple[Source, ...]:
    """These modules, and all that their import statements lead to. Of installed packages only `package` counts."""
    importlib.invalidate_caches()
    waiting = [name for module in modules for name in _with_parents(module)]
    found: dict[str, Source | None] = {}
    for name in waiting:
        if name in found:
            continue
        spec = _spec(name, found, folders)
        found[name] = source = _source(name, spec, name.partition(".")[0] == package) if spec else None
        if source:
            waiting += [each for module in _imports(source) for each in _with_parents(module)]
    return tuple(sorted(filter(None, found.values())))


def _with_parents(module: str) -> list[str]:
    parts = module.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _spec(name: str, found: dict[str, Source | None], folders: Sequence[str]) -> ModuleSpec | None:
    parent, _, last = name.rpartition(".")
    if not last or is_reserved(name):
        return None
    if parent:
        package = found[parent]
        return PathFinder.find_spec(last, package.folders) if package and package.folders else None
    with suppress(ImportError, ValueError):  # an editable install has a finder of its own
        return PathFinder.find_spec(name, [*folders, *sys.path]) or importlib.util.find_spec(name)
    return None


def _source(name: str, spec: ModuleSpec, installed_too: bool) -> Source | None:
    file, locations = (spec.origin or "") * spec.has_location, spec.submodule_search_locations
    # The list of a folder without __init__.py follows sys.path whenever that has changed, so it is copied at once.
    folders = None if locations is None else tuple(locations)
    if not (Path(file).is_file() or folders) or (any(map(is_library, folders or [file])) and not installed_too):
        return None
    return Source(name, file, folders, Path(file).read_bytes() if Path(file).is_file() else b"")


def _imports(source: Source) -> Iterator[str]:
    """Also those within functions. A name after `from ... import` may be a module."""
    try:
        tree = ast.parse(source.content)
    except (SyntaxError, ValueError):  # compiled, or else importing it will say what is wrong
        return
    package = source.module.split(".")[: None if source.folders else -1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else []
            yield from (".".join(filter(None, (*above, node.module, each.name))) for each in node.names)
