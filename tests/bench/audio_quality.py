# SPDX-License-Identifier: MIT
"""Measures each preset, plain spline and peer; rewrites the quality page's tables and plots.

Usage: audio_quality.py LIBAUDIO_PEERS PAGE
"""
import ctypes
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy import signal

LEVEL = 0.9
MEASURED = 4096
TONES = [1000, 5000, 10000, 15000, 18000, 20000]

peers = ctypes.CDLL(sys.argv[1])
peers.peer_new.restype = ctypes.c_void_p
peers.peer_new.argtypes = [ctypes.c_char_p, ctypes.c_int, ctypes.c_void_p]
peers.peer_free.argtypes = [ctypes.c_void_p]
peers.peer_run.restype = ctypes.c_size_t
peers.peer_run.argtypes = [
    ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_double]


@dataclass
class Resampler:
    label: str
    name: str
    setting: int
    wide: bool = False

    def run(self, samples: np.ndarray, in_rate: int, out_rate: int) -> np.ndarray:
        stereo = np.repeat(samples, 2).astype(np.float64 if self.wide else np.float32)
        out = np.zeros(2 * len(stereo), stereo.dtype)
        work = (ctypes.c_int * 5)(in_rate, out_rate, 2, self.wide, 1024)
        peer = peers.peer_new(self.name.encode(), self.setting, work)
        made = peers.peer_run(peer, stereo.ctypes.data, len(samples), out.ctypes.data, 0)
        peers.peer_free(peer)
        return out[:2 * made:2].astype(np.float64)

    def tone(self, hertz: int, in_rate: int, out_rate: int) -> np.ndarray:
        """A settled stretch of what a tone becomes."""
        frames = np.arange(3 * MEASURED * in_rate // out_rate)
        out = self.run(LEVEL * np.sin(phases(hertz, frames, in_rate)), in_rate, out_rate)
        return out[MEASURED // 2:][:MEASURED]

    def fit(self, hertz: int) -> tuple[float, float]:
        """The SNR and the gain of a tone from 44.1 to 48 kHz, in dB."""
        out = self.tone(hertz, 44100, 48000)
        angle = phases(hertz, np.arange(MEASURED), 48000)
        basis = np.column_stack([np.sin(angle), np.cos(angle)])
        weights = np.linalg.lstsq(basis, out, rcond=None)[0]
        tone = basis @ weights
        return decibels(rms(tone) / rms(out - tone)), decibels(np.hypot(*weights) / LEVEL)

    def snr(self, hertz: int) -> float:
        return self.fit(hertz)[0]

    def gain(self, hertz: int) -> float:
        return self.fit(hertz)[1]

    def alias(self, hertz: int) -> float:
        """What is left of a tone from 96 to 44.1 kHz, in dB."""
        return decibels(rms(self.tone(hertz, 96000, 44100)) * np.sqrt(2) / LEVEL)

    def passband(self) -> int:
        """The last multiple of 100 Hz before the gain strays by over 0.1 dB."""
        def first_astray(start: int, step: int) -> int:
            return next(f for f in range(start, 23000, step) if abs(self.gain(f)) > 0.1)
        return first_astray(first_astray(1000, 1000) - 900, 100) - 100


PRESETS = [Resampler(f"quality={q}", "spline", q) for q in range(11)] + [
    Resampler("quality=10, F64", "spline", 10, wide=True)]
PLAIN = [Resampler(f"plain degree={d}", "plain", d, wide=True) for d in range(1, 12, 2)]
PEERS = [
    Resampler("audioresample 0", "gstreamer", 0),
    Resampler("audioresample 4", "gstreamer", 4),
    Resampler("audioresample 10", "gstreamer", 10),
    Resampler("soxr HQ", "soxr", 0),
    Resampler("soxr VHQ", "soxr", 1),
    Resampler("soxr VHQ, F64", "soxr", 1, wide=True),
    Resampler("soxr variable-rate", "soxr-vr", 0),
    Resampler("libsamplerate best", "samplerate", 0),
]
GROUPS = {"Presets": PRESETS, "Plain splines": PLAIN, "Peers": PEERS}


def phases(hertz: int, frames: np.ndarray, rate: int) -> np.ndarray:
    return 2 * np.pi * (hertz * frames % rate) / rate


def rms(samples: np.ndarray) -> float:
    return float(np.sqrt(np.mean(samples**2)))


def decibels(ratio: float) -> float:
    return float(20 * np.log10(max(ratio, 1e-20)))


def table() -> str:
    above_nyquist = [*range(22100, 26000, 100), *range(26000, 48000, 1000)]
    heads = ["", *(f"{hertz // 1000} kHz" for hertz in TONES), "passband, kHz", "worst alias"]
    rows = [heads, ["---"] + ["--:"] * (len(heads) - 1)]
    for each in PRESETS + PLAIN + PEERS:
        rows.append([each.label, *(f"{each.snr(hertz):.0f}" for hertz in TONES),
                     f"{each.passband() / 1000:.1f}",
                     str(round(max(map(each.alias, above_nyquist))))])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=80)
    Image.open(path).convert("RGB").quantize(64, Image.FASTOCTREE).save(path, optimize=True)


def plot_curves(path: Path, measure: Callable[[Resampler, int], float], tones: Sequence[int],
                label: str, limits: tuple[float, float]) -> None:
    figure = Figure(figsize=(12, 5), layout="constrained")
    panels = figure.subplots(1, len(GROUPS), sharey=True)
    for axes, (title, group) in zip(panels, GROUPS.items()):
        for index, each in enumerate(group):
            axes.plot(np.array(tones) / 1000, [measure(each, hertz) for hertz in tones],
                      "-" if index < 10 else "--", label=each.label, linewidth=1.3)
        axes.set(title=title, xlabel="input tone, kHz", ylim=limits)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=2, fontsize=9,
                    frameon=False)
    panels[0].set_ylabel(label)
    save(figure, path)


def plot_sweeps(path: Path) -> None:
    seconds, everyone = 4, PRESETS + PLAIN + PEERS[1:-1]
    time = np.arange(seconds * 96000) / 96000
    sweep = np.append(LEVEL * np.sin(np.pi * 44000 / seconds * time**2), np.zeros(8192))
    figure = Figure(figsize=(12, 7), layout="constrained")
    panels = figure.subplots(4, len(everyone) // 4, sharex=True, sharey=True)
    for axes, each in zip(panels.flat, everyone):
        magnitude = signal.spectrogram(
            each.run(sweep, 96000, 44100)[:seconds * 44100], window=("kaiser", 24), nperseg=512,
            noverlap=0, detrend=False, scaling="spectrum", mode="magnitude")[2]
        image = axes.imshow(20 * np.log10(magnitude * 2 / LEVEL + 1e-20), origin="lower",
                            aspect="auto", extent=(0, 44, 0, 22.05), vmin=-150, vmax=0,
                            cmap="magma")
        axes.set_title(each.label, fontsize=10)
    figure.supxlabel("input sweep, kHz")
    figure.supylabel("output, kHz")
    figure.colorbar(image, ax=panels, label="dB", aspect=40)
    save(figure, path)


def main(page: Path) -> None:
    page.write_text(re.sub(r"(?m)(^\|.*\n)+", table(), page.read_text(), count=1))
    plots = page.with_suffix("")
    plots.mkdir(exist_ok=True)
    plot_curves(plots / "snr.png", Resampler.snr, range(500, 21000, 500),
                "SNR, dB (44.1 to 48 kHz)", (0, 230))
    plot_curves(plots / "passband.png", Resampler.gain, range(4000, 22000, 200),
                "gain, dB (44.1 to 48 kHz)", (-3, 0.25))
    plot_curves(plots / "aliasing.png", Resampler.alias, range(18000, 32000, 125),
                "output level, dB (96 to 44.1 kHz)", (-220, 10))
    plot_sweeps(plots / "sweeps.png")


if __name__ == "__main__":
    main(Path(sys.argv[2]))
