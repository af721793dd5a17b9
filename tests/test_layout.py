"""What keeps the source easy to find one's way in. `make lint` holds the direction of imports."""

import ast
from collections import Counter

from support.places import ROOT

SOURCE = [path for folder in ("pipelines", "services") for path in (ROOT / folder).rglob("*.py")]


def test_each_class_name_has_one_meaning():
    statements = (node for path in SOURCE for node in ast.parse(path.read_text(encoding="utf-8")).body)
    names = Counter(node.name for node in statements if isinstance(node, ast.ClassDef))
    assert len(names) > 300
    assert [name for name, count in names.items() if count > 1] == []


def test_no_folder_is_a_heap():
    modules = Counter(path.parent for path in SOURCE if path.stem != "__init__")
    assert [folder for folder, count in modules.items() if count > 16] == []
