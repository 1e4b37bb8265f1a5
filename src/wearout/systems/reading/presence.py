"""Whether a study has a block diagram, which can be told without the code that reads one."""

from wearout.records.model import Plant

KIND = "blocks"


def has_diagram(study: Plant) -> bool:
    """Whether the study says that any assets back each other up."""
    tables = study.log.tables if study.log else ()
    staged = any(it.kind == "assets" and "stage" in it.roles for it in tables)
    return staged or study.settings.system.is_drawn or bool(study.sheets(KIND))
