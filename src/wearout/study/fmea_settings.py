"""The [fmea] part of study.toml."""

from wearout.study.strict_model import StrictModel


class FmeaSettings(StrictModel):
    pass
