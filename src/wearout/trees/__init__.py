"""Fault trees, cause-consequence diagrams and decision trees."""
