"""The [trees] part of study.toml."""

from wearout.study.strict_model import StrictModel


class TreeSettings(StrictModel):
    pass
