"""Runs every check of the project, and writes the results as a report for evaluators."""
