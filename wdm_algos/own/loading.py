"""From `module:function` to a function.

The user's modules run from the text that was read, so a study's workers need no shared disk, and run exactly the code
under which their plans are stored. Those modules are in `sys.modules` only while that code runs.
"""

import pickle
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import lru_cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from wdm_algos.errors import InputError
from wdm_algos.own.blame import blaming, is_library
from wdm_algos.own.sources import Source, is_reserved, sources_of

_turn = threading.RLock()  # a Dask worker may have several threads


class Code(NamedTuple):
    """All that another process needs to run a function."""

    name: str  # module:function, unless it is `pickled`
    sources: tuple[Source, ...]
    folders: tuple[str, ...] = ()
    pickled: bytes = b""

    @property
    def source(self) -> Source | None:
        """That of the named module. A notebook or the running script has none."""
        return next((each for each in self.sources if each.module == self.name.partition(":")[0]), None)


def function_named(name: str) -> Callable[[Any], Any]:
    """A module that the caller has imported is taken as it is, unless the current folder has another of its name."""
    code = code_named(name)
    imported, source = sys.modules.get(name.partition(":")[0]), code.source
    if imported and (source is None or Path(source.file) == Path(getattr(imported, "__file__", None) or "")):
        return _imported(name)
    return loaded(code)


def code_named(name: str, home: Path | None = None) -> Code:
    """The module is sought in `home`, in the current folder, and where Python looks."""
    module, _, function = name.partition(":")
    if module.endswith(".py") or not all(part.isidentifier() for part in f"{module}.{function}".split(".")):
        cure = "Give MODULE:FUNCTION, such as mine:first_fit for the function first_fit in mine.py."
        raise InputError(f"--algorithm cannot be {name!r}", cure)
    folders = tuple(dict.fromkeys(str(folder.absolute()) for folder in (home or Path(), Path())))
    package = module.partition(".")[0]
    hidden = PathFinder.find_spec(package, folders) if is_reserved(package) else None
    if hidden and hidden.origin and not is_library(hidden.origin):
        raise InputError(f"Python or wdm has a module {package} already", "Give yours another name.", hidden.origin)
    code = Code(name, sources_of([module], folders, package), folders)
    if not (code.source or module in sys.modules or is_reserved(module)):
        where = f"{'beside the study file, ' * bool(home)}in the current folder or among the installed packages"
        raise InputError(f'no module "{module}" for the algorithm {name}', f"Put {module}.py {where}.")
    return code


@lru_cache(maxsize=16)
def loaded(code: Code) -> Callable[[Any], Any]:
    """Its modules run once for as long as their text stays the same."""
    importer = _Importer(code)
    with importer.in_use():
        function = _unpickled(code) if code.pickled else _imported(code.name)

    def call(task: Any) -> Any:
        with importer.in_use():
            answer = function(task)
            return list(answer) if isinstance(answer, Iterator) else answer

    return call


def _unpickled(code: Code) -> Any:
    with blaming(f"loading your algorithm {code.name}"):
        return pickle.loads(code.pickled)


def _imported(name: str) -> Any:
    module, _, function = name.partition(":")
    with blaming(f"importing {module}"):
        found = import_module(module)
    try:
        if callable(target := pkgutil.resolve_name(name)):
            return target
    except AttributeError:
        pass
    own = [key for key, each in vars(found).items() if callable(each) and getattr(each, "__module__", "") == module]
    cure = f"It has {', '.join(own[:10])}." if own else "Define it there."
    raise InputError(f'{module} has no function "{function}"', cure, getattr(found, "__file__", None) or "")


class _Loader(SourceFileLoader):
    def __init__(self, source: Source) -> None:
        super().__init__(source.module, source.file)
        self.content = source.content

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.content, self.path, "exec", dont_inherit=True)


class _Importer:
    def __init__(self, code: Code) -> None:
        self.sources = {each.module: each for each in code.sources if each.is_portable}
        self.folders = code.folders
        self.modules: dict[str, ModuleType] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (source := self.sources.get(name)) is None:
            return None
        spec = ModuleSpec(name, _Loader(source), origin=source.file)
        spec.has_location = bool(source.file)
        spec.submodule_search_locations = None if source.folders is None else list(source.folders)
        return spec

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """What the code prints goes to standard error, since standard output is for results."""
        with _turn, redirect_stdout(sys.stderr):
            others = self._take_out()
            further = [folder for folder in self.folders if folder not in sys.path]
            sys.modules.update(self.modules)
            sys.meta_path.insert(0, self)
            sys.path += further
            try:
                yield
            finally:
                sys.path[:] = [folder for folder in sys.path if folder not in further]
                sys.meta_path.remove(self)
                self.modules = self._take_out()
                sys.modules.update(others)

    def _take_out(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self.sources if name in sys.modules}
