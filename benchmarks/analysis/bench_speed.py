"""Times the analyses beside numpy and a plain C loop, by CPU time on one core."""

import math
import subprocess
import sys
import tempfile
import time

import numpy as np

SAMPLES = 64 << 20
BITS = 10
CHIP_RATE = 50e6
FREQUENCY = (3 - 5 ** 0.5) / 2


def best_time(work, rounds):
    times = []
    for _ in range(rounds):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def time_ours(codes, *works, bits=BITS):
    with tempfile.NamedTemporaryFile() as file:
        codes.tofile(file.name)
        kernels, *lines = subprocess.run(
            [sys.argv[1], file.name, str(bits), *works], check=True, capture_output=True,
            text=True).stdout.splitlines()
    rows = {name: (float(took), float(answer)) for name, took, answer in map(str.split, lines)}
    assert all(math.isfinite(answer) for _, answer in rows.values()), rows
    if "plain" in rows:
        assert rows["plain"][1] == rows["histogram"][1] == np.count_nonzero(codes == codes[0])
    return kernels, {name: took for name, (took, _) in rows.items()}


def convert(count, level, bits=BITS):
    """`level` gives LSB from sample numbers. In pieces, to spare memory."""
    rng = np.random.default_rng(1)
    codes = np.empty(count, np.uint16)
    for start in range(0, count, 1 << 20):
        n = np.arange(start, min(start + (1 << 20), count))
        lsb = level(n) + 0.4 * rng.standard_normal(len(n), dtype=np.float32)
        codes[n[0]:n[-1] + 1] = np.clip(lsb, 0, 2 ** bits - 1)
    return codes


def sine(swing, bits=BITS):
    return lambda n: 2 ** (bits - 1) * (1 + swing * np.sin(2 * np.pi * (FREQUENCY * n % 1)))


def verdict(what, ratio, target):
    met = "met" if ratio >= target else "MISSED"
    print(f"  {what:<34} {ratio:6.2f} x   target {target:g} x   {met}")


def streams(title, codes, *more):
    kernels, took = time_ours(codes, "plain", "histogram", "live", *more)
    took["numpy"] = best_time(lambda: np.bincount(codes, minlength=2 ** BITS), 3)
    print(f"{title}, {len(codes) >> 20} Mi samples, {kernels} kernels")
    print("  MS/s: " + ", ".join(f"{name} {len(codes) / t / 1e6:.0f}" for name, t in took.items()))
    verdict("live against 50 MS/s", len(codes) / took["live"] / CHIP_RATE, 10)
    return took


def spectrum():
    codes = convert(65536, sine(0.9))
    window = np.blackman(len(codes))

    def with_numpy():
        bins = np.fft.rfft(codes * window)
        return bins.real ** 2 + bins.imag ** 2

    theirs = best_time(with_numpy, 500)
    ours = time_ours(codes, "spectrum")[1]["spectrum"]
    print("Spectrum, 64 Ki samples")
    print(f"  ms: with all figures {ours * 1e3:.3f}, numpy's window, FFT and power "
          f"{theirs * 1e3:.3f}")
    verdict("spectrum against numpy", theirs / ours, 1)


def linearity():
    print("Samples to DNL and INL, 16 Mi samples of a sine")
    records = {bits: convert(16 << 20, sine(1.02, bits), bits) for bits in (12, 16)}
    took = {bits: time_ours(codes, "plain", "histogram", "linearity", bits=bits)[1]
            for bits, codes in records.items()}
    for bits, target in ((12, 1), (16, 0.75)):
        print(f"  MS/s at {bits} bits: " +
              ", ".join(f"{name} {(16 << 20) / t / 1e6:.0f}" for name, t in took[bits].items()))
        verdict(f"{bits} bits against the 12-bit loop", took[12]["plain"] / took[bits]["linearity"],
                target)


def order():
    print("Order in time, 16 Mi samples")
    triangle = convert(16 << 20, lambda n: 2 ** BITS * (2.1 * np.abs(n / 5769.3 % 1 - 0.5) - 0.025))
    for work, codes in (("order", convert(16 << 20, sine(1.05))), ("order-ramp", triangle)):
        rate = len(codes) / time_ours(codes, work)[1][work]
        verdict(f"{work} against 200 MS/s", rate / 200e6, 1)


def main():
    took = streams("Full-scale sine", convert(SAMPLES, sine(1.01)), "linearity")
    verdict("histogram against numpy", took["numpy"] / took["histogram"], 6)
    verdict("histogram against the plain loop", took["plain"] / took["histogram"], 1)
    took = streams("Grounded input", convert(SAMPLES, lambda n: 32.5), "noise")
    verdict("histogram against the plain loop", took["plain"] / took["histogram"], 5)
    linearity()
    order()
    spectrum()


if __name__ == "__main__":
    main()
