"""Text: finding the table, and what each maker puts in its columns."""
