"""A spec's dual, for a terminal or a notebook."""

from __future__ import annotations

import re
from dataclasses import dataclass

from . import _programs as programs
from ._programs import SpecError, SpecSource


@dataclass(frozen=True, repr=False)
class Derivation:
    """What `polargen derive` prints. It shows as `text`, and in a notebook as typeset formulas."""

    text: str
    markdown: str
    latex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        """Notebooks take formulas between dollars, and not in GitHub's fences."""
        displayed = re.sub(r"(?ms)^```math\n(.*?)\n```$", r"$$\n\1\n$$", self.markdown)
        return re.sub(r"(?s)\$`(.*?)`\$", r"$\1$", displayed)


def print_as(style: str, path: str, summary: bool) -> str:
    words = "derive", path, "--format", style, *(["--summary"] if summary else [])
    done = programs.run("bin/polargen", *words)
    if done.returncode != 0:
        raise SpecError(programs.complaint(done))
    return done.stdout.decode()


def derive(spec: SpecSource, *, summary: bool = False) -> Derivation:
    """The dual of a spec's problem, step by step, or with `summary` only the two problems."""
    with programs.as_path(spec) as path:
        styles = "text", "markdown", "latex"
        return Derivation(*(print_as(style, path, summary) for style in styles))
