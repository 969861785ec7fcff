"""Guessing the symbol rates in a recording. The power of a train of pulses beats at their rate."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from ..samples import Samples

_WINDOW_SAMPLES = 1 << 21
_AVERAGED_BINS = 256
_MOST_SIGNALS = 4
# Of the beat's power over the median around it. Noise reaches this once in 10^9 bins.
_LEAST_BEAT = 30


def _windows(chunks: Iterable[Samples]) -> Iterator[Samples]:
    window, filled = np.zeros(_WINDOW_SAMPLES, np.complex64), 0
    for chunk in chunks:
        while len(chunk):
            part, chunk = np.split(chunk, [_WINDOW_SAMPLES - filled])
            window[filled : filled + len(part)] = np.where(abs(part) < 1e12, part, 0)
            if not (filled := (filled + len(part)) % _WINDOW_SAMPLES):
                yield window
    if filled >= 64 * _AVERAGED_BINS:
        window[filled:] = 0
        yield window[: 1 << (filled - 1).bit_length()]


def _bands(spectrum: Samples) -> list[tuple[int, int]]:
    """The middle and the width at half height of the strongest signals, in bins."""
    powers = np.square(abs(spectrum)).reshape(-1, _AVERAGED_BINS).mean(axis=1, dtype=np.float64)
    powers = ndimage.median_filter(powers, 5)
    floor = max(np.quantile(powers, 0.2), 1e-4 * powers.max())
    labels, _ = ndimage.label(ndimage.binary_closing(powers > 1.35 * floor, iterations=2))
    runs = sorted(ndimage.find_objects(labels), key=lambda run: -powers[run].sum())
    bands = []
    for (run,) in runs[:_MOST_SIGNALS]:
        high = np.flatnonzero(powers[run] >= (np.quantile(powers[run], 0.7) + floor) / 2)
        if len(high) and (width := high[-1] - high[0] + 1) >= 4:
            middle = run.start + high[0] + width / 2
            bands.append((int(middle * _AVERAGED_BINS), int(width * _AVERAGED_BINS)))
    return bands


def _beat(band: Samples, width: int) -> float | None:
    """In bins of the spectrum that `band` was cut from."""
    # Half of this is padding, so that the peak can be placed between two bins.
    size = fft.next_fast_len(3 * width)
    envelope: NDArray[np.float32] = np.square(abs(fft.ifft(band / abs(band).max(), size)))
    first, end = int(1.4 * width), int(2.8 * width)
    beats = abs(fft.rfft(envelope - envelope.mean(), 2 * size)[first:end])
    peak = 1 + int(np.argmax(beats[1:-1]))
    if not beats[peak] ** 2 > _LEAST_BEAT * np.median(beats) ** 2:
        return None
    before, middle, after = map(float, beats[peak - 1 : peak + 2])
    return (first + peak + (after - before) / max(2 * (2 * middle - before - after), 1e-30)) / 2


def guesses(chunks: Iterable[Samples], sample_rate: float) -> Iterator[float]:
    """Each once, as the recording is gone through."""
    said: list[float] = []
    for window in _windows(chunks):
        spectrum = fft.fftshift(fft.fft(window))
        for middle, width in _bands(spectrum):
            reach = 3 * width // 4
            if not (beat := _beat(spectrum[max(middle - reach, 0) : middle + reach], width)):
                continue
            rate = beat * sample_rate / len(window)
            # People choose round rates, and the receiver takes the rest for a clock error.
            if abs((round_rate := float(f"{rate:.3g}")) / rate - 1) < 150e-6:
                rate = round_rate
            if all(abs(rate / other - 1) > 300e-6 for other in said):
                said.append(rate)
                yield rate
