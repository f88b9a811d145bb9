# SPDX-License-Identifier: MIT
"""WAV files through splineresample, against SciPy; and the C example of docs/audio.md."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import interpolate, signal
from scipy.io import wavfile

ROOT = Path(__file__).parents[2]


def resample(tmp_path, samples, rate, properties):
    wavfile.write(tmp_path / "in.wav", rate, samples)
    subprocess.run(
        f"gst-launch-1.0 -q filesrc location=in.wav ! wavparse ! splineresample {properties} "
        "! wavenc ! filesink location=out.wav".split(), cwd=tmp_path, check=True, timeout=60)
    return wavfile.read(tmp_path / "out.wav")[1]


def band_limited_noise(frames):
    """Stereo at 44.1 kHz, up to 18 kHz, and fading to silence at both ends."""
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(0, 0.15, (frames, 2)), axis=0)
    spectrum[frames * 18000 // 44100:] = 0
    return np.fft.irfft(spectrum, axis=0) * signal.get_window(("kaiser", 20), frames)[:, None]


@pytest.mark.parametrize("dtype, scale, quality, tolerance", [
    (np.int16, 2**15, 4, 5e-5), (np.float32, 1, 4, 1e-5), (np.float32, 1, 10, 3e-7),
    (np.int32, 2**31, 10, 2e-9), (np.float64, 1, 10, 1e-9)])
def test_matches_fourier_resampling(tmp_path, dtype, scale, quality, tolerance):
    noise = band_limited_noise(44100)
    stored = (noise if scale == 1 else np.round(noise * scale)).astype(dtype)
    out = resample(tmp_path, stored, 44100, f"rate=48000 quality={quality}")
    assert out.dtype == dtype
    np.testing.assert_allclose(out / scale, signal.resample(noise, 48000), rtol=0, atol=tolerance)


@pytest.mark.parametrize("properties, curve, order", [
    ("oversample=1 degree=3 anti-alias=off",
     lambda t, y: interpolate.CubicSpline(t, y, bc_type="natural"), 0),
    ("ends=not-a-knot derivative=1", interpolate.CubicSpline, 1),
    ("method=pchip", interpolate.PchipInterpolator, 0)])
def test_plain_curves_match_scipy(tmp_path, properties, curve, order):
    samples = np.random.default_rng(2).uniform(-1, 1, (5000, 2))
    out = resample(tmp_path, samples, 1000, f"rate=2500 {properties}")
    assert len(out) == 12500
    expected = curve(np.arange(5000) / 1000, samples)(np.arange(12498) / 2500, order)
    np.testing.assert_allclose(out[:12498], expected, rtol=0, atol=1e-9 * np.ptp(expected))


def test_the_c_example_works(tmp_path):
    source = re.search(r"```c\n(.*?)```", (ROOT / "docs/audio.md").read_text(), re.S)[1]
    library = Path(os.environ["SPLINE_BUILD_DIR"]) / "core"
    subprocess.run(["cc", "-Wall", "-Werror", "-xc", "-", f"-I{ROOT}/core/include", f"-L{library}",
                    f"-Wl,-rpath,{library}", "-lnatspline", "-o", tmp_path / "example"],
                   input=source.encode(), check=True)
    noise = band_limited_noise(4410)
    out = subprocess.run(tmp_path / "example", input=noise.astype(np.float32).tobytes(),
                         capture_output=True, check=True).stdout
    np.testing.assert_allclose(np.frombuffer(out, np.float32).reshape(-1, 2),
                               signal.resample(noise, 4800), rtol=0, atol=1e-5)
