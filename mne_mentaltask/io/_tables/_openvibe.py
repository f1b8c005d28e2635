"""The CSV of OpenViBE's file writer."""

import re

import pandas as pd

from .._marks import marker_name
from ._export import Export
from ._parsing import Layout


def recognise(layout: Layout) -> Export | None:
    """Know the rate in the first name or, before version 2, in the last column."""
    header = layout.header or [""]
    if header[0].startswith("Time:") and "End Time" in header:
        raise ValueError(
            f"{layout.file} holds OpenViBE's spectra or features. Write the signal."
        )
    if stated := re.fullmatch(r"Time:([\d.]+)Hz", header[0]):
        sfreq = float(stated[1])
    elif header[0] == "Time (s)" and header[-1] == "Sampling Rate":
        sfreq = float(layout.first_numbers(len(header) - 1)[0])
    else:
        return None
    return Export(
        ["Time", *header[1:]],
        r"(?!Time$|Epoch$|Unnamed$|Event |Sampling Rate)(.+)",
        sfreq=sfreq,
        scale=None,
        events=_stimulations if "Event Id" in header else None,
    )


def _stimulations(table: pd.DataFrame) -> pd.DataFrame:
    """List the codes, of which those that share a row are joined by colons."""
    table = table.dropna(subset="Event Id")
    codes = table["Event Id"].astype(str).str.split(":")
    lengths = table.get("Event Duration", codes.map(len) * 0).astype(str).str.split(":")
    durations = [
        duration
        for own, held in zip(codes, lengths.fillna("0"), strict=True)
        for duration in [*held, *["0"] * len(own)][: len(own)]
    ]
    events = codes.explode().map(marker_name).to_frame("name")
    return events.assign(duration=pd.to_numeric(durations, errors="coerce")).fillna(0)
