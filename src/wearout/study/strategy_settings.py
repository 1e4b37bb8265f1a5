"""The [strategy] part of study.toml."""

from wearout.study.strict_model import StrictModel


class StrategySettings(StrictModel):
    pass
