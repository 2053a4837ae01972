"""Run the named benchmarks, or all, and write their tables into the docs.

A benchmark is a module here whose `tables()` returns Markdown by name. Each table replaces what stands between
`<!-- figures:NAME -->` and `<!-- /figures -->` in `docs/`.
"""

import pkgutil
import re
import sys
from importlib import import_module

from benchmarks.harness import DATA, ROOT


def publish(name: str, markdown: str) -> None:
    block = re.compile(rf"(<!-- figures:{re.escape(name)} -->\n).*?(<!-- /figures -->)", re.DOTALL)
    for page in sorted((ROOT / "docs").glob("*.md")):
        text, found = block.subn(lambda match: f"{match[1]}{markdown}\n{match[2]}", page.read_text(encoding="utf-8"))
        if found:
            page.write_text(text, encoding="utf-8")
            return
    raise SystemExit(f"No page in docs/ has a place for the table {name}.")


def main(chosen: list[str]) -> None:
    names = [module.name for module in pkgutil.iter_modules([str(ROOT / "benchmarks")]) if module.name != "__main__"]
    modules = {name: import_module(f"benchmarks.{name}") for name in names}
    known = [name for name, module in modules.items() if hasattr(module, "tables")]
    if unknown := set(chosen) - set(known):
        raise SystemExit(f"No benchmark {', '.join(sorted(unknown))}. There are: {', '.join(known)}.")
    if not DATA.is_dir():
        raise SystemExit(f"No instances in {DATA}. Set WDM_BENCHMARK_DATA to their folder: see docs/benchmarks.md.")
    for module in chosen or known:
        for name, markdown in modules[module].tables().items():
            print(f"\n{name}\n{markdown}", flush=True)
            publish(name, markdown)


if __name__ == "__main__":
    main(sys.argv[1:])
