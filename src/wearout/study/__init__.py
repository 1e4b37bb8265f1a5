"""The plant: its settings, its tables, and each item's history."""
