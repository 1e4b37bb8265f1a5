"""Criticality, the strategy diagram, AHP and QFD."""
