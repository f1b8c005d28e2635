"""Write recordings as devices export them, using nothing from the package."""

import struct
from dataclasses import dataclass

import numpy as np
import pandas as pd

START = 1_700_000_000.0
MUSE = ["TP9", "AF7", "AF8", "TP10"]
INSIGHT = ["AF3", "T7", "Pz", "T8", "AF4"]


@dataclass
class Truth:
    """Microvolts, a marker or 0 for each sample, and each one's number as sent."""

    data: np.ndarray
    sfreq: int
    markers: np.ndarray
    sent: np.ndarray

    @classmethod
    def random(cls, seed, n_channels, sfreq, lost=0):
        """Ten seconds with offsets. After the first 1000 samples, some may be lost."""
        rng, n = np.random.default_rng(seed), 10 * sfreq
        data = 25 * rng.standard_normal((n_channels, n))
        data += rng.uniform(-4e3, 4e3, (n_channels, 1))
        markers = np.zeros(n, int)
        markers[rng.choice(np.arange(9, n, 50), 6, replace=False)] = [1, 2] * 3
        sent = np.arange(n) + lost * (np.arange(n) >= 1000)
        return cls(data.round(3), sfreq, markers, sent)

    @property
    def stamps(self):
        return START + self.sent / self.sfreq

    @property
    def bursts(self):
        """The stamps of a host that gets twelve samples at a time, a little late."""
        late = np.random.default_rng(0).uniform(0, 0.01, self.sent[-1] // 12 + 1)
        packet = self.sent // 12
        return START + (12 * packet + 11) / self.sfreq + late[packet]

    def columns(self, names):
        return dict(zip(names, self.data, strict=True))

    def sensors(self, *names):
        rng = np.random.default_rng(1)
        return {name: rng.normal(0, 0.3, len(self.sent)).round(3) for name in names}


def _csv(columns, above="", **options):
    return above + pd.DataFrame(columns).to_csv(index=False, **options)


def _dates(stamps, form):
    return pd.to_datetime(stamps, unit="s").strftime(form).str[:-3]


def openbci(truth):
    n = len(truth.data)
    above = f"%OpenBCI Raw EXG Data\n%Number of channels = {n}\n"
    above += f"%Sample Rate = {truth.sfreq} Hz\n%Board = OpenBCI_GUI$Board\n"
    columns = {"Sample Index": truth.sent % 256}
    columns |= truth.columns(f"EXG Channel {i}" for i in range(n))
    columns |= truth.sensors("Accel Channel 0", "Other", "Analog Channel 0")
    columns |= {"Timestamp": truth.bursts, "Marker Channel": truth.markers}
    columns["Timestamp (Formatted)"] = _dates(truth.bursts, "%Y-%m-%d %H:%M:%S.%f")
    return _csv(columns, above).replace(",", ", ")


def old_openbci(truth):
    above = f"%OpenBCI Raw EEG Data\n%\n%Sample Rate = {truth.sfreq}.0 Hz\n"
    columns = {"i": truth.sent % 256} | truth.columns(range(len(truth.data)))
    columns |= truth.sensors(*"xyz") | {"t": _dates(truth.bursts, "%H:%M:%S.%f")}
    return _csv(columns, above, header=False).replace(",", ", ")


def brainflow(truth):
    n = len(truth.data)
    columns = {"count": truth.sent % 256} | truth.columns(range(n))
    columns |= truth.sensors(*"abcdefghijklm"[: 8 if n == 4 else 13])
    columns |= {"t": truth.bursts, "marker": truth.markers}
    return _csv(columns, header=False, sep="\t", float_format="%.6f")


def muse_lsl(truth):
    columns = {"timestamps": truth.stamps.round(3)} | truth.columns(MUSE)
    return _csv(columns | truth.sensors("Right AUX") | {"Marker0": truth.markers})


def mind_monitor(truth):
    columns = {"TimeStamp": _dates(truth.bursts, "%Y-%m-%d %H:%M:%S.%f")}
    columns |= truth.sensors("Delta_TP9", "Alpha_AF7")
    columns |= truth.columns(f"RAW_{name}" for name in MUSE)
    return _csv(columns | truth.sensors("AUX_RIGHT", "Gyro_X") | {"Elements": ""})


def unicorn(truth):
    columns = truth.columns(f"EEG {i}" for i in range(1, 9))
    columns |= truth.sensors("Accelerometer X", "Gyroscope X", "Battery Level")
    return _csv(columns | {"Counter": 5000 + truth.sent, "Validation Indicator": 1})


def neurosity(truth):
    columns = {"i": truth.sent % 32} | truth.columns(range(8))
    columns |= {"marker": "", "t": (1000 * truth.stamps).round().astype(int)}
    return _csv(columns, header=False).replace(",", ", ")


def emotivpro(truth):
    above = f"title:test, sampling rate:eeg_{truth.sfreq};mot_32, version:2.0\n"
    columns = {"Timestamp": truth.stamps, "EEG.Counter": truth.sent % truth.sfreq}
    columns |= {"EEG.Interpolated": 0} | truth.columns(f"EEG.{n}" for n in INSIGHT)
    columns["MarkerValueInt"] = np.where(truth.markers, truth.markers.astype(str), "")
    return _csv(columns | truth.sensors("CQ.AF3", "MOT.AccX", "POW.AF3.Theta"), above)


def plain_table(truth):
    columns = {"time": (truth.sent / truth.sfreq).round(6)}
    columns |= truth.columns(f"E{i}" for i in range(len(truth.data)))
    return _csv(columns | {"marker": truth.markers}, float_format="%.6f")


def xdf(truth, offset=500.0):
    """Bytes of EEG, and of markers from a computer whose clock is ``offset`` ahead."""

    def chunk(tag, body):
        return struct.pack("<BQH", 8, len(body) + 2, tag) + body

    def stream(number, kind, form, n_channels, sfreq, stamps, values, shift):
        fields = {"name": kind, "type": kind, "channel_format": form}
        fields |= {"channel_count": n_channels, "nominal_srate": sfreq}
        xml = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        head = struct.pack("<I", number)
        samples = b"".join(
            struct.pack("<Bd", 8, stamp + shift) + value
            for stamp, value in zip(stamps, values, strict=True)
        )
        return [
            chunk(2, head + f"<info>{xml}</info>".encode()),
            chunk(3, head + struct.pack("<BI", 4, len(values)) + samples),
            *(
                chunk(4, head + struct.pack("<dd", at + shift, -shift))
                for at in np.linspace(stamps[0], stamps[-1] + 5, 4)
            ),
        ]

    stamps, marked = truth.stamps - START + 100, truth.markers > 0
    eeg = [row.astype("<f8").tobytes() for row in truth.data.T]
    cues = [b"\x01\x01" + str(code).encode() for code in truth.markers[marked]]
    return b"".join(
        [
            b"XDF:" + chunk(1, b"<info><version>1.0</version></info>"),
            *stream(1, "EEG", "double64", len(truth.data), truth.sfreq, stamps, eeg, 0),
            *stream(2, "Markers", "string", 1, 0, stamps[marked], cues, offset),
        ]
    )
