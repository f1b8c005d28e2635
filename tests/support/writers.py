"""Write files in the published layouts, using nothing from the package."""

import struct

import numpy as np
from scipy.io import savemat

GDF_LABELS = [
    *("EEG-Fz", *["EEG"] * 6, "EEG-C3", "EEG", "EEG-Cz", "EEG", "EEG-C4"),
    *(*["EEG"] * 7, "EEG-Pz", "EEG", "EEG", "EOG-left", "EOG-central", "EOG-right"),
]
GDF_STEP = np.array([100] * 22 + [1000] * 3) / 2048  # microvolts a digit


def cell(items):
    array = np.empty((1, len(items)), object)
    for index, item in enumerate(items):
        array[0, index] = item
    return array


def write_keirn_mat(file, trials, compress=True):
    """``trials`` maps (subject, task, number) to microvolts."""
    cells = [
        cell([f"subject {subject}", task, f"trial {number}", data.astype("float32")])
        for (subject, task, number), data in trials.items()
    ]
    savemat(file, {"readme": "EEG", "data": cell(cells)}, do_compression=compress)
    return file


def keirn_text(trials):
    lines = []
    for (subject, task, number), data in trials.items():
        lines.append(f"subject {subject}, {task}, trial {number}")
        for row in data.tolist():
            lines.append(("%.3f " * len(row) % tuple(row)).replace("nan", "NaN"))
        lines.append("")
    return "\n".join(lines) + "\n"


def write_bci2a_mat(file, runs, compress=False):
    """Each run is (microvolts (25, n), 1-based trial starts, classes, flags)."""
    structs = [
        {
            "X": data.T,
            "trial": np.array(starts, "int32").reshape(-1, 1),
            "y": np.array(classes, "uint8").reshape(-1, 1),
            "fs": np.uint8(250),
            "classes": cell(["left hand", "right hand", "feet", "tongue"]),
            "artifacts": np.array(flags, "uint8").reshape(-1, 1),
        }
        for data, starts, classes, flags in runs
    ]
    savemat(file, {"data": cell(structs)}, do_compression=compress)
    return file


def write_bci2a_gdf(file, runs, hide_classes=False):
    """Write GDF 1.99, with 100 missing samples before every run but the first."""
    pieces, events, position = [], [], 1
    for index, (data, starts, classes, flags) in enumerate(runs):
        events.append((position, 32766, 1))
        if not len(starts):
            events.append((position, (276, 277, 1072)[index], data.shape[1]))
        if index:
            pieces.append(np.full((25, 100), -32768, "<i2"))
            position += 100
        for start, label, flag in zip(starts, classes, flags, strict=True):
            at = position + start - 1
            events += [(at, 768, 1875)] + [(at, 1023, 1875)] * int(flag)
            events.append((at + 500, 783 if hide_classes else 768 + int(label), 313))
        pieces.append(np.rint(data / GDF_STEP[:, None]).astype("<i2"))
        position += data.shape[1]
    digits = np.hstack(pieces)

    header = bytearray(256)
    header[:8] = b"GDF 1.99"
    header[8:74] = b"A01 X".ljust(66)
    struct.pack_into("<Q", header, 168, 732330 << 32)  # the date, in days
    struct.pack_into("<H", header, 184, 26)
    struct.pack_into("<qIIH", header, 236, digits.shape[1], 1, 250, 25)

    def each(value, dtype):
        return np.broadcast_to(value, 25).astype(dtype).tobytes()

    channels = b"".join(
        [
            *(label.encode().ljust(16) for label in GDF_LABELS),
            bytes(86 * 25),
            each(4275, "<u2"),  # microvolts
            *(each(sign * 2048 * GDF_STEP, "<f8") for sign in (-1, 1)),
            *(each(sign * 2048, "<f8") for sign in (-1, 1)),
            bytes(68 * 25),
            *(each(edge, "<f4") for edge in (100, 0.5, 50)),
            each(1, "<i4"),  # samples a record
            each(3, "<i4"),  # int16
            bytes(32 * 25),
        ]
    )
    positions, codes, durations = np.array(events).T
    table = b"".join(
        [
            struct.pack("<If", 3 | len(events) << 8, 250),
            positions.astype("<u4").tobytes(),
            codes.astype("<u2").tobytes(),
            bytes(2 * len(events)),
            durations.astype("<u4").tobytes(),
        ]
    )
    file.write_bytes(header + channels + digits.T.tobytes() + table)
    return file
