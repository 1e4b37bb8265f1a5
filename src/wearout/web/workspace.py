"""One study as a request sees it: its files, and what has been worked out from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from starlette.datastructures import FormData

from wearout.core.reuse import reused
from wearout.planning.choices import reading as choices
from wearout.planning.pipeline import PlantPlan, Schedule, make_plan
from wearout.records.loading import with_log
from wearout.records.model import Plant
from wearout.render.document import Block
from wearout.render.html import fragment
from wearout.study.loading import open_study
from wearout.study.model import Study
from wearout.study.settings import Settings, read_settings
from wearout.tables.numbers import typed_number
from wearout.web.addresses import item_address
from wearout.web.jobs import Jobs, Value, Work
from wearout.web.store import Store

# After this long, a request gets a page that shows the progress.
PATIENCE_SECONDS = 1.5
_INSIDE = re.compile(r"[a-z][\w/-]*(?:\?[^\s#]*)?(?:#[\w-]*)?", re.ASCII)


class NoLogError(Exception):
    """The page is about the work-order log, and the study has none."""


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader("wearout.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, status: int = 200, **values: Any) -> HTMLResponse:
    values = {"workspace": None, "errors": {}, "here": "", "views": {}, "zip": zip, **values}
    return HTMLResponse(_templates().get_template(template).render(values), status)


@dataclass(frozen=True)
class Workspace:
    """`trial_budget` is one that is being looked at and is not saved. Every link carries it.

    `address` is the page that was asked for, inside the study.
    """

    id: str
    folder: Path
    store: Store
    jobs: Jobs
    address: str = ""
    trial_budget: str = ""

    @property
    def url(self) -> str:
        return f"/studies/{self.id}"

    @cached_property
    def settings(self) -> Settings:
        return self.store.settings(self.id)

    @cached_property
    def _state(self) -> tuple[tuple[str, int, int, int], ...]:
        return self.store.state(self.id)

    @cached_property
    def work(self) -> Work:
        return self.jobs.on(self.id, self._state)

    def study(self) -> Plant:
        return self.work.result("study", lambda: with_log(self._opened()))

    def _opened(self) -> Study:
        return self.work.result("opened", lambda: open_study(self.folder))

    @property
    def logless(self) -> bool:
        """Whether the study is known to have no log. It never waits to find out."""
        opened: Study | None = self.work.finished("opened")
        return opened is not None and not opened.sheets("log")

    def saved_plan(self) -> PlantPlan:
        return self.work.result("plan", self._plan_around_choices)

    def _plan_around_choices(self) -> PlantPlan:
        """A change to the choices table alone needs no new fit, nor the log read again."""
        others = [file for file in self._state if file[0] != choices.FILE]
        state, plan = reused("plan", lambda: others, lambda: (self._state, make_plan(self.study())))
        if state == self._state:
            return plan
        return plan.with_choices(choices.choices_of(self._opened()))

    @cached_property
    def plan(self) -> PlantPlan:
        """With the trial budget, if there is one."""
        plan = self.soon("plan", self.saved_plan)
        if not self.trial_budget:
            return plan
        limit = self.number(self.trial_budget, "The budget")
        read_settings("", {"budget": limit})
        return plan.with_budget(limit)

    @property
    def schedule(self) -> Schedule:
        if self.plan.schedule is None:
            raise NoLogError
        return self.plan.schedule

    def soon(self, name: str, compute: Callable[[], Value]) -> Value:
        return self.work.result(f"page {name}", compute, PATIENCE_SECONDS)

    def amend(self, files: Mapping[str, str]) -> None:
        """Save these files, unless the study could not be read with them."""
        with self.store.trying(self.id, files):
            amended = replace(self)
            amended._opened()
            if files.keys() != {choices.FILE}:
                amended.study()

    def number(self, typed: str, name: str) -> float:
        value = typed_number(typed, self.settings.decimal, name)
        return int(value) if value.is_integer() else value

    def to(self, page: str, /, **query: object) -> str:
        asked = {key: it for key, it in (query | {"budget": self.trial_budget}).items() if it}
        return f"{self.url}/{page}{'?' * bool(asked)}{urlencode(asked)}"

    def html(self, blocks: Sequence[Block | None]) -> Markup:
        """Blocks as in the report. A link to an item's evidence leads to its own page."""

        def item_link(found: re.Match[str]) -> str:
            row = self.schedule.evidence.row(int(found[1]), named=True)
            return f'<a href="{escape(self.to(item_address(row)))}"'

        text = fragment([block for block in blocks if block]).replace('<a href="#/', '<a href="/')
        return Markup(re.sub(r'<a href="#item-(\d+)"', item_link, text))

    def page(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        return render(template, status, workspace=self, **values)

    def go_to(self, page: str, form: FormData | None = None) -> RedirectResponse:
        """To the page that the form names as `then`, if that is one of this study's."""
        then = field(form, "then").removeprefix(f"{self.url}/") if form else ""
        if then == "/":
            return RedirectResponse("/", 303)
        return RedirectResponse(f"{self.url}/{then if _INSIDE.fullmatch(then) else page}", 303)


def _workspace(request: Request, study: str) -> Workspace:
    store: Store = request.app.state.store
    if (folder := store.folder(study)) is None:
        raise HTTPException(404, "There is no such study.")
    query = request.query_params
    kept = urlencode([pair for pair in query.multi_items() if pair[0] != "budget"])
    address = request.url.path.removeprefix(f"/studies/{study}/") + "?" * bool(kept) + kept
    workspace = Workspace(
        study, folder, store, request.app.state.jobs, address, query.get("budget", "").strip()
    )
    request.state.workspace = workspace
    return workspace


async def _form(request: Request) -> FormData:
    return await request.form(max_fields=5000)


Open = Annotated[Workspace, Depends(_workspace)]
Form = Annotated[FormData, Depends(_form)]


def field(form: FormData, name: str) -> str:
    value = form.get(name)
    return value.strip() if isinstance(value, str) else ""
