"""Write XDF files of any streams, using nothing from the package."""

import struct

import numpy as np


def stream(name, kind, rate, stamps, rows, labels=()):
    """Describe a stream; its rows hold numbers or text."""
    return name, kind, rate, stamps, rows, labels


def write_xdf(file, *streams):
    chunks = [b"XDF:", _chunk(1, b"<info><version>1.0</version></info>")]
    for number, (name, kind, rate, stamps, rows, labels) in enumerate(streams, 1):
        is_text, key = isinstance(rows[0][0], str), struct.pack("<I", number)
        channels = "".join(f"<channel><label>{x}</label></channel>" for x in labels)
        fields = {"name": name, "type": kind, "channel_count": len(rows[0])}
        fields |= {"nominal_srate": rate, "desc": f"<channels>{channels}</channels>"}
        fields["channel_format"] = "string" if is_text else "double64"
        xml = "".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items())
        samples = b"".join(
            struct.pack("<Bd", 8, stamp) + (_texts if is_text else _numbers)(row)
            for stamp, row in zip(stamps, rows, strict=True)
        )
        chunks.append(_chunk(2, key + f"<info>{xml}</info>".encode()))
        chunks.append(_chunk(3, key + struct.pack("<BI", 4, len(rows)) + samples))
    file.write_bytes(b"".join(chunks))
    return file


def _chunk(tag, body):
    return struct.pack("<BIH", 4, len(body) + 2, tag) + body


def _texts(row):
    return b"".join(bytes([1, len(cell.encode())]) + cell.encode() for cell in row)


def _numbers(row):
    return np.asarray(row, "<f8").tobytes()
