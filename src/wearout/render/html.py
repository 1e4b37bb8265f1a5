"""A document as one self-contained page that needs no network and runs no script."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from wearout.render.document import Block, Document

_TYPED = re.compile(r"`(wearout [a-z]+)`|(?<= )--[a-z]+(?:-[a-z]+)*")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("wearout.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["prose"] = _prose
    return environment


def _prose(text: str) -> Markup:
    """The text, escaped, with its flags and commands set as code so that no line breaks them."""
    marked = _TYPED.sub(lambda found: f"<code>{found[1] or found[0]}</code>", str(escape(text)))
    return Markup(marked)


def stylesheet() -> str:
    return (files("wearout.render") / "templates" / "report.css").read_text("utf-8")


def page(document: Document) -> str:
    template = _environment().get_template("page.html")
    return template.render(document=document, stylesheet=stylesheet(), version=version("wearout"))


def fragment(blocks: Sequence[Block]) -> str:
    """The blocks alone, for a notebook or a page that has its own frame."""
    return _fragment().render(blocks=blocks)


@cache
def _fragment() -> Template:
    return _environment().from_string('{% from "blocks.html" import show %}{{ show(blocks, 2) }}')
