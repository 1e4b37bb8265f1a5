"""Repairable systems: trend tests, the power-law process, availability."""
