"""The parts of a plan that come from the study's other tables."""

from __future__ import annotations

from typing import Any

from wearout.planning.pipeline import PlantPlan
from wearout.report.document import Section
from wearout.report.fmea.content import fmea_content
from wearout.report.fmea.sections import fmea_sections
from wearout.report.life.study import life_content, life_sections
from wearout.report.priorities.content import priorities_content
from wearout.report.priorities.sections import priorities_sections
from wearout.report.trees.content import content as trees_content
from wearout.report.trees.sections import sections as trees_sections


def part_content(plan: PlantPlan) -> dict[str, Any]:
    return {
        "life": life_content(plan.study) if plan.study.tables("lives") else None,
        "fmea": plan.fmea and fmea_content(plan.fmea, plan.fmea_check),
        "trees": plan.trees and trees_content(plan.trees),
        "priorities": plan.priorities and priorities_content(plan.priorities),
    }


def part_sections(plan: PlantPlan) -> list[Section]:
    """Beside a log's plan these stay off the terminal, which they would flood."""
    parts = [
        ("Decisions and trees", "trees", plan.trees and trees_sections(plan.trees)),
        ("Life data", "life", plan.study.tables("lives") and life_sections(plan.study)),
        ("FMEA", "fmea", plan.fmea and fmea_sections(plan.fmea, plan.fmea_check)),
        ("Priorities", "priorities", plan.priorities and priorities_sections(plan.priorities)),
    ]
    return [
        Section(title, sections, anchor, page_only=plan.schedule is not None)
        for title, anchor, sections in parts
        if sections
    ]
