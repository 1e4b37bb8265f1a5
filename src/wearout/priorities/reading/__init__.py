"""Comparisons, surveys, weights and relationships, read into the values of AHP and QFD."""

WEIGHT_KINDS = ("comparisons", "survey", "weights")
KINDS = (*WEIGHT_KINDS, "relationships")
