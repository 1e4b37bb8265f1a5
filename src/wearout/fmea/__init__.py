"""Failure modes and effects: scores, panels, action ranking, system risk."""
