"""Bytes to typed tables: encodings, headings, dates, numbers, column roles."""
