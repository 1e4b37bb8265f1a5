"""FMEA worksheets, panels, actions and line losses, read into the values of `wearout.fmea`."""

KINDS = ("fmea", "actions", "losses")
