"""What every layer shares: errors, durations, number wording, atomic files, progress."""
