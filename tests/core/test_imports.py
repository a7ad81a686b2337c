"""The imports within core, wherever they stand: in a function, or behind `TYPE_CHECKING`."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (ROOT / "core").rglob("*.py")
}


def imported_by(file):
    package = ".".join(file.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{source}.{alias.name}" for alias in node.names):
                yield name if name in MODULES else source


def test_core_has_no_import_cycle():
    imports = {name: set(imported_by(file)) for name, file in MODULES.items()}
    assert "core.arrays" in imports["core.geometry.vectors"]
    TopologicalSorter(imports).prepare()  # which names the modules of a cycle
