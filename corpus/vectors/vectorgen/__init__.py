"""Writes the vectors. It shares no code or constant with acecore, and never runs it."""
