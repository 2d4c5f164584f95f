"""Fails if today's Python package lacks a name, a parameter or a keyword that a release had.

Usage: python tools/python_promise.py OLD NEW, each a folder that holds the package `lra`.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator

import griffe


def load(folder: str) -> griffe.Module:
    return griffe.load("lra", search_paths=[folder], resolve_aliases=True, allow_inspection=False)


def breaks(old: griffe.Module, new: griffe.Module) -> Iterator[str]:
    for breakage in griffe.find_breaking_changes(old, new):
        # These values are source text, such as the list of a type's alternatives, which may grow.
        if breakage.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE:
            yield breakage.explain()
    # The keywords of `**options` stand in a private module, which the above passes over.
    for name, options in old["_options"].classes.items():
        if not options.is_alias and not name.startswith("_"):
            for keyword in options.all_members.keys() - new["_options"][name].all_members.keys():
                yield f"{name} has lost the keyword `{keyword}`"


if __name__ == "__main__":
    sys.exit("\n".join(breaks(load(sys.argv[1]), load(sys.argv[2]))) or 0)
