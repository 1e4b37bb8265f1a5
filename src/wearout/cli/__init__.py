"""The command line: thin calls on the library."""
