"""A simulated pair of cheap radios and the air between them, for benchmarks and tests.

`received(bursts, PRESETS["b200_cable"], esn0_db, rng)` is what the receiving radio gives.
Each burst meets its own draw of the fading and of the echoes' phases, as if they were far apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]
OFF = -np.inf


@dataclass(frozen=True)
class Link:
    """The defaults add only noise. dBc is against the mean power of a burst."""

    sample_rate: float = 2e6
    samples_per_symbol: int = 4
    gap_samples: int = 2000  # before each burst, and after the last
    carrier_hz: float = 0
    drift_hz: float = 0  # the carrier starts this far off at each key-up,
    drift_seconds: float = 1  # and settles with this time constant
    clock_ppm: float = 0
    linewidth_hz: float = 0  # Wiener phase noise: L(f) = linewidth / (2 pi f^2)
    tx_leak_dbc: float = OFF  # the transmitter's carrier, on between bursts too
    tx_image_dbc: float = OFF  # IQ imbalance; 0.5 dB with 3 degrees is -28
    rx_image_dbc: float = OFF
    echoes: tuple[tuple[float, float], ...] = ()  # seconds late, dB against the first path
    doppler_hz: float | None = None  # None: no fading
    rice_k: float = 0  # of the first path; 0 is Rayleigh
    tone_dbc: float = OFF  # a CW interferer
    tone_hz: float = 100e3
    gain_step_db: float = 0  # an AGC moves the gain by this much,
    gain_step_seconds: float = 2e-3  # this long after key-up, and back when the burst ends
    noise_dbfs: float = -30  # sets the receiver's gain; full scale is 1 on each of I and Q
    dc_dbfs: float = OFF
    adc_bits: int | None = None  # None: neither rounded nor clipped
    drops_per_second: float = 0  # USB overflows
    drop_samples: int = 4096

    def signal_dbfs(self, esn0_db: float) -> float:
        return self.noise_dbfs + esn0_db - 10 * float(np.log10(self.samples_per_symbol))

    def crystals(self, ppm: float, frequency: float) -> "Link":
        """With references `ppm` apart, which moves the carrier and the sample clock alike."""
        return replace(self, carrier_hz=ppm * 1e-6 * frequency, clock_ppm=ppm)


def amplitude(db: float) -> float:
    return 10 ** (db / 20)


def phasor(turns: NDArray[np.float64]) -> Samples:
    angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    return np.cos(angle) + np.complex64(1j) * np.sin(angle)


def sliding(x: Samples, hz_per_second: float, sample_rate: float) -> Samples:
    """On a Doppler ramp that passes 0 Hz half way."""
    seconds = (np.arange(len(x)) - len(x) / 2) / sample_rate
    return x * phasor(hz_per_second * seconds**2 / 2)


def overhead_pass(x: Samples, sample_rate: float) -> Samples:
    """From a satellite 500 km up, at 435 MHz, that is overhead half way.

    The shift goes from +10 to -10 kHz, at up to 150 Hz/s.
    """
    seconds = (np.arange(len(x)) - len(x) / 2) / sample_rate
    return x * phasor(-np.hypot(500e3, 7200 * seconds) * 435e6 / 3e8)


def unbalanced(x: Samples, image_dbc: float) -> Samples:
    """Gain and phase errors in equal parts."""
    return x if image_dbc == OFF else x + np.complex64(amplitude(image_dbc) * 1j**0.5) * x.conj()


def interpolated(x: Samples, places: NDArray[np.float64]) -> Samples:
    """`x` between its samples, by a windowed sinc that is good to a quarter of the sample rate."""
    half, phases = 6, 2048
    distance = np.arange(1 - half, half + 1)[:, None] - np.arange(phases + 1) / phases
    taps = (np.sinc(distance) * np.cos(np.pi * distance / (2 * half)) ** 3).astype(np.float32)
    whole = np.floor(places).astype(np.intp)
    phase = np.rint((places - whole) * phases).astype(np.intp)
    padded, total = np.pad(x, 2 * half), np.zeros(len(places), np.complex64)
    for shift, row in enumerate(taps, half + 1):
        total += row[phase] * padded.take(whole + shift, mode="clip")
    return total


def path_gain(
    seconds: NDArray[np.float64], doppler_hz: float | None, k: float, rng: np.random.Generator
) -> NDArray[np.complex128] | complex:
    """Of unit mean power: a steady ray, and Clarke's scattering as a sum of sinusoids."""
    steady = np.exp(2j * np.pi * rng.random())
    if doppler_hz is None:
        return steady
    rays = 32
    knots = np.linspace(0, seconds[-1], 2 + int(64 * doppler_hz * seconds[-1]))
    shifts = doppler_hz * np.cos(2 * np.pi * rng.random(rays))
    scatter = np.exp(2j * np.pi * (np.outer(knots, shifts) + rng.random(rays))).sum(axis=1)
    return np.interp(seconds, knots, (k**0.5 * steady + scatter / rays**0.5) / (k + 1) ** 0.5)


def propagated(burst: Samples, link: Link, rng: np.random.Generator) -> Samples:
    """One burst behind its gap, from the transmitter's mixer to the receiver's antenna."""
    x = unbalanced(np.pad(burst, (link.gap_samples, 0)), link.tx_image_dbc)
    x = x + np.float32(amplitude(link.tx_leak_dbc))
    index = np.arange(len(x))
    seconds = index / link.sample_rate
    if link.drift_hz:
        keyed = np.maximum(seconds - link.gap_samples / link.sample_rate, 0) / link.drift_seconds
        x = x * phasor(-link.drift_hz * link.drift_seconds * np.expm1(-keyed))
    y = x * path_gain(seconds, link.doppler_hz, link.rice_k, rng)
    for delay, db in link.echoes:
        late = interpolated(x, index - delay * link.sample_rate)
        y = y + amplitude(db) * late * path_gain(seconds, link.doppler_hz, 0, rng)
    power = 1 + sum(amplitude(db) ** 2 for _, db in link.echoes)
    return (y / power**0.5).astype(np.complex64)


def received(
    bursts: Sequence[Samples], link: Link, esn0_db: float, rng: np.random.Generator
) -> Samples:
    """The receiver's samples. A burst whose symbols have an RMS of 1 arrives at `esn0_db`."""
    parts = [propagated(burst, link, rng) for burst in bursts]
    x = np.pad(np.concatenate(parts), (0, link.gap_samples))
    step = 1 + link.clock_ppm * 1e-6
    if link.clock_ppm:
        x = interpolated(x, np.arange(rng.random(), len(x), step))
    seconds = np.arange(len(x)) / link.sample_rate
    turns = link.carrier_hz * seconds
    if link.linewidth_hz:
        deviation = (link.linewidth_hz / (2 * np.pi * link.sample_rate)) ** 0.5
        turns += rng.normal(0, deviation, len(x)).cumsum()
    if link.carrier_hz or link.linewidth_hz:
        x *= phasor(turns)
    if link.tone_dbc != OFF:
        x += amplitude(link.tone_dbc) * phasor(link.tone_hz * seconds + rng.random())
    x *= amplitude(link.signal_dbfs(esn0_db))
    noise = rng.standard_normal(2 * len(x), np.float32).view(np.complex64)
    x += amplitude(link.noise_dbfs) / 2**0.5 * noise
    for end, burst in zip(np.cumsum([len(part) for part in parts]), bursts, strict=True):
        first = end - len(burst) + link.gain_step_seconds * link.sample_rate
        x[int(first / step) : int(end / step)] *= amplitude(link.gain_step_db)
    x = unbalanced(x, link.rx_image_dbc) + np.complex64(amplitude(link.dc_dbfs) * 1j**0.25)
    if link.adc_bits:
        top = 2 ** (link.adc_bits - 1)
        x = (np.clip(np.rint(x.view(np.float32) * top), -top, top - 1) / top).view(np.complex64)
    drops = rng.integers(0, len(x), rng.poisson(link.drops_per_second * seconds[-1]))
    lost = (drops[:, None] + np.arange(link.drop_samples)).ravel()
    return np.delete(x, lost[lost < len(x)])


# The crystals are the makers' and users' figures: 25 ppm for a Pluto, 20 for a HackRF, 40 for an
# RTL-SDR without a TCXO and 2 for a B200. So are the HackRF's DC, the RTL-SDR's image, and the
# B200's image and leakage, which stand in for the Pluto's. All the rest is assumed.
AD936X = Link(
    tx_leak_dbc=-50, tx_image_dbc=-35, rx_image_dbc=-35, linewidth_hz=1, noise_dbfs=-45,
    dc_dbfs=-65, adc_bits=12,
)  # fmt: skip
TO_RTLSDR = replace(AD936X, rx_image_dbc=-65, noise_dbfs=-30, dc_dbfs=-45, adc_bits=8)
FROM_HACKRF = replace(TO_RTLSDR, tx_leak_dbc=-25, tx_image_dbc=-30, drift_hz=50)
TO_HACKRF = replace(FROM_HACKRF, rx_image_dbc=-30, dc_dbfs=-25)
ROOM = ((50e-9, -3.0), (120e-9, -8.0), (250e-9, -15.0))

PRESETS = {
    "awgn": Link(),
    "b200_cable": AD936X.crystals(4, 915e6),
    "b200_2400MHz": AD936X.crystals(4, 2400e6),
    "pluto_to_rtlsdr_915MHz": replace(TO_RTLSDR, drift_hz=100).crystals(8, 915e6),
    "pluto_to_rtlsdr_915MHz_worst": replace(TO_RTLSDR, drift_hz=100).crystals(26, 915e6),
    "pluto_to_pluto_2400MHz": replace(AD936X, drift_hz=250).crystals(8, 2400e6),
    "pluto_to_pluto_2400MHz_worst": replace(AD936X, drift_hz=250).crystals(50, 2400e6),
    "hackrf_to_rtlsdr_433MHz": FROM_HACKRF.crystals(20, 433.92e6),
    "hackrf_to_generic_rtlsdr_433MHz": FROM_HACKRF.crystals(60, 433.92e6),
    "hackrf_to_hackrf_433MHz": TO_HACKRF.crystals(16, 433.92e6),
    "hackrf_to_hackrf_915MHz": TO_HACKRF.crystals(16, 915e6),
    "indoor_walking": replace(AD936X, echoes=ROOM, doppler_hz=11, rice_k=4).crystals(1, 2400e6),
}
