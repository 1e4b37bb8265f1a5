"""The base of everything read from TOML."""

from pydantic import BaseModel, ConfigDict


class StrictModel(BaseModel):
    """Immutable, and refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
