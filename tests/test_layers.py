import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import count
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("instances", "heuristics", "models", "hybrid", "experiments", "interface")


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer_of(module):
    folder = [*module.split("."), ""][1]
    return LAYERS.index(folder if folder in LAYERS else "interface")


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_folder_imports_only_from_those_before_it(layer):
    files = list((ROOT / layer).rglob("*.py"))
    assert files
    upward = [
        (file.name, module)
        for file in files
        for module in imports(file)
        if module.split(".")[0] == "flowshop" and layer_of(module) > LAYERS.index(layer)
    ]
    assert upward == []


def test_no_method_reads_a_best_known_table_or_knows_a_benchmark():
    folders = ("heuristics", "models", "hybrid")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    assert len(files) > 50
    names = {name for file in files for name in imports(file)}
    assert [name for name in names if ".benchmarks" in name or ".taillard" in name] == []


def source_files():
    return [file for layer in LAYERS for file in (ROOT / layer).rglob("*.py")]


def place_of(name):
    """The path of the module that defines an imported name, as a tuple of its parts."""
    parts = name.split(".")[1:]
    parts = parts if parts and parts[0] in LAYERS else ["interface", *parts]
    while True:
        for candidate in (
            ROOT.joinpath(*parts).with_suffix(".py"),
            ROOT.joinpath(*parts, "__init__.py"),
        ):
            if candidate.exists():
                return candidate.relative_to(ROOT).parts
        parts.pop()


def test_the_entries_of_each_folder_import_one_another_in_no_circle():
    graph = defaultdict(set)
    edges = [(file, name) for file in source_files() for name in imports(file)]
    public = ast.parse((ROOT / "interface/__init__.pyi").read_text("utf-8")).body
    lazy = [f"flowshop.{node.module}" for node in public if isinstance(node, ast.ImportFrom)]
    for file, name in edges + [(ROOT / "interface/__init__.py", name) for name in lazy]:
        if name.split(".")[0] == "flowshop":
            source, target = file.relative_to(ROOT).parts, place_of(name)
            if source != target:
                depth = next(k for k in count(1) if source[:k] != target[:k])
                graph["/".join(source[:depth])].add("/".join(target[:depth]))
    assert len(graph) > 100
    TopologicalSorter(graph).prepare()


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for file in source_files():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append(str(file.relative_to(ROOT)))
    assert {name: files for name, files in places.items() if len(files) > 1} == {}
