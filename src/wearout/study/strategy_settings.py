"""The [strategy] part of study.toml."""

from typing import Self

from pydantic import Field, model_validator

from wearout.study.strict_model import StrictModel


class StrategySettings(StrictModel):
    production_weight: float = Field(
        default=30, ge=0, description="Weight in criticality of the effect on production."
    )
    safety_weight: float = Field(
        default=30, ge=0, description="Weight in criticality of the effect on safety."
    )
    standby_weight: float = Field(
        default=25, ge=0, description="Weight in criticality of having no standby."
    )
    value_weight: float = Field(
        default=15, ge=0, description="Weight in criticality of the asset's value."
    )
    fixed_time_below: float = Field(
        default=40,
        ge=0,
        le=100,
        description="A wearing item below this criticality gets fixed-time maintenance.",
    )
    corrective_up_to: float = Field(
        default=60,
        ge=0,
        le=100,
        description="Up to this criticality an item may run until it fails.",
    )
    overhaul_up_to: float = Field(
        default=80,
        ge=0,
        le=100,
        description="A wearing item gets a major overhaul up to this criticality, and"
        " condition-based maintenance above it.",
    )

    @property
    def weights(self) -> tuple[float, float, float, float]:
        return self.production_weight, self.safety_weight, self.standby_weight, self.value_weight

    @property
    def limits(self) -> tuple[float, float, float]:
        return self.fixed_time_below, self.corrective_up_to, self.overhaul_up_to

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not any(self.weights):
            raise ValueError("at least one criticality weight must be above zero")
        if list(self.limits) != sorted(self.limits):
            raise ValueError(
                "fixed_time_below, corrective_up_to and overhaul_up_to must rise in that order"
            )
        return self
