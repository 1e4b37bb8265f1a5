"""The functions and result classes that the top-level package exports."""
