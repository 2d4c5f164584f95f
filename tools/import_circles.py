"""Fails if a Rust or Python file imports one that imports it back, directly or through others.

A parent module and its own children may import each other. A name that is reached through a
re-export counts as an import of the file that defines it.

Usage: python3 tools/import_circles.py [CRATES], where CRATES is the folder of the crates.
"""

from __future__ import annotations

import ast
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Name = tuple[str, ...]
Imports = dict[Name, set[Name]]
"""For each file, by its module's path, the files that it imports."""

NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\bb?r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])'""", re.DOTALL
)
TOKEN = re.compile(r"\w+|::|\S")
DEFINING = {"struct", "enum", "trait", "type", "fn", "const", "static", "union"}
ROOTS = ("src/lib.rs", "src/main.rs", "tests/*/main.rs", "benches/*/main.rs")


@dataclass
class Module:
    """A Rust module, which is a file or a block in one."""

    file: Name
    defined: set[str] = field(default_factory=set)
    used: dict[str, Name] = field(default_factory=dict)
    globs: list[Name] = field(default_factory=list)
    mentioned: list[Name] = field(default_factory=list)


def use_tree(tokens: list[str]) -> Iterator[tuple[Name, str]]:
    """Each path of a `use` declaration, with the name that it brings into scope."""
    prefixes: list[Name] = [()]
    path: Name = ()
    alias = None
    for previous, token in zip(["", *tokens], [*tokens, ","]):
        if token == "{":
            prefixes.append(path)
        elif token in ",}":
            if path != prefixes[-1]:
                path = path[:-1] if path[-1] == "self" else path
                yield path, alias or path[-1]
            if token == "}":
                prefixes.pop()
            path, alias = prefixes[-1], None
        elif previous == "as":
            alias = token
        elif token not in ("::", "as"):
            path += (token,)


class Crate:
    """The modules under one root file."""

    def __init__(self, root: Path) -> None:
        self.folder = root.parent
        self.modules: dict[Name, Module] = {}
        self.files: dict[Name, Path] = {}
        self.read((), root)

    def read(self, name: Name, file: Path) -> None:
        self.files[name], self.modules[name] = file, Module(name)
        tokens = TOKEN.findall(NOT_CODE.sub(" ", file.read_text(encoding="utf-8")))
        scopes, at = [name], 0
        while at < len(tokens):
            token, after, module = tokens[at], tokens[at + 1 : at + 3], self.modules[scopes[-1]]
            if token == "mod":
                child = (*scopes[-1], after[0])
                if after[1] == "{":
                    self.modules[child] = Module(name)
                    scopes.append(child)
                else:
                    base = self.folder.joinpath(*child)
                    flat = base.with_suffix(".rs")
                    for candidate in filter(Path.exists, (flat, base / "mod.rs")):
                        self.read(child, candidate)
                at += 2
            elif token == "use" and after[0] != "<":
                end = tokens.index(";", at)
                for path, alias in use_tree(tokens[at + 1 : end]):
                    module.mentioned.append(path)
                    if alias == "*":
                        module.globs.append(path[:-1])
                    else:
                        module.used[alias] = path
                at = end
            elif token == "{":
                scopes.append(scopes[-1])
            elif token == "}":
                scopes.pop()
            elif token in DEFINING:
                module.defined.add(after[0])
            elif after[:1] == ["::"]:
                start = at
                while tokens[at + 1] == "::" and tokens[at + 2].isidentifier():
                    at += 2
                module.mentioned.append(tuple(tokens[start : at + 1 : 2]))
            at += 1

    def find(self, scope: Name, path: Name, seen: frozenset[object] = frozenset()) -> Name | None:
        """The module that `path` names or that defines it, or None if it is another crate's."""
        if not path or path[0] == "*":
            return scope
        if (scope, path) in seen:
            return None
        head, rest, module, seen = path[0], path[1:], self.modules[scope], seen | {(scope, path)}
        if head in ("crate", "self", "super"):
            return self.find({"crate": (), "self": scope, "super": scope[:-1]}[head], rest, seen)
        if (*scope, head) in self.modules:
            return self.find((*scope, head), rest, seen)
        # `use anyhow::anyhow` leads to another crate, not to itself.
        if head in module.used and module.used[head][0] != head:
            return self.find(scope, module.used[head] + rest, seen)
        if head in module.defined:
            return scope
        for glob in module.globs:
            source = self.find(scope, glob, seen) if glob[0] != head else None
            if source is not None and (found := self.find(source, path, seen)) is not None:
                return found
        return None

    def imports(self) -> Imports:
        imports: Imports = {name: set() for name in self.files}
        for name, module in self.modules.items():
            for path in module.mentioned:
                # What a macro defines is not seen, so its module stands for it.
                while path and (found := self.find(name, path)) is None:
                    path = path[:-1]
                if path and found is not None:
                    imports[module.file].add(self.modules[found].file)
        return imports


def python_imports(package: Path) -> tuple[Imports, dict[Name, Path]]:
    """The imports within a flat package, stubs and those for type checking included."""
    files: dict[Name, Path] = {(file.stem,): file for file in package.glob("*.py*")}
    imports: Imports = {name: set() for name in files}
    for name, file in files.items():
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                source = "." * node.level + (node.module or "")
                paths = [f"{source.rstrip('.')}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                paths = [alias.name for alias in node.names]
            else:
                continue
            for first, *rest in (path.split(".") for path in paths):
                if first in ("", package.name):
                    target = tuple(rest[:1])
                    imports[name].add(target if target in files else ("__init__",))
    return imports, files


def circles(imports: Imports, among: set[Name]) -> Iterator[set[Name]]:
    """The sets of files that all reach each other, other than through their common parent."""
    reached = {}
    for start in among:
        reached[start], frontier = {start}, [start]
        while frontier:
            new = (imports[frontier.pop()] & among) - reached[start]
            reached[start] |= new
            frontier += new
    for start in sorted(among):
        group = {other for other in reached[start] if start in reached[other]}
        if len(group) > 1 and start == min(group):
            if all(other[: len(start)] == start for other in group):
                yield from circles(imports, group - {start})
            else:
                yield group


def report(crates: Path) -> Iterator[str]:
    rust = [Crate(root) for pattern in ROOTS for root in sorted(crates.glob(f"*/{pattern}"))]
    python = [python_imports(file.parent) for file in crates.glob("*/python/*/__init__.py")]
    if not rust:
        yield f"{crates} holds no crate"
    for imports, files in [(crate.imports(), crate.files) for crate in rust] + python:
        for group in circles(imports, set(files)):
            yield "These files import each other in a circle:"
            for name in sorted(group):
                others = ("::".join(other) for other in sorted(imports[name] & group - {name}))
                yield f"  {files[name]} imports {', '.join(others)}"


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "crates"
    sys.exit("\n".join(report(folder)) or 0)
