"""Formats with a header of their own."""
