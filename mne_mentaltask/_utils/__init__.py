"""Argument checks, compilation, files, messages and types."""
