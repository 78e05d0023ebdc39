"""Colour images, and files whose header disagrees with their data."""

import struct
import zlib

import numpy as np
import pytest
from capture_files import noise, sine
from test_files_arrays import fits_image, mat
from test_files_binary import image, npy, raw, wav

LINES = noise((20, 37), rms=30)
COLOURS = np.dstack([LINES, LINES + 100, LINES + 200])
LITTLE_TIFF = ["-define", "tiff:endian=lsb"]
RGB_CHIP = {"chip": "lm9810", "set": "color_mode=single-input"}


def png(array, height=None, **chunks):
    def chunk(name, data):
        checksum = struct.pack(">I", zlib.crc32(name + data))
        return struct.pack(">I", len(data)) + name + data + checksum

    head = struct.pack(">IIBBBBB", array.shape[1], height or len(array), 16, 0, 0, 0, 0)
    body = zlib.compress(b"".join(b"\0" + raw(row, ">u2") for row in array))
    parts = {"IHDR": head, **chunks, "IDAT": body, "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(k.encode(), v) for k, v in parts.items())


def pgm(array):
    return b"P5 %d %d 65535\n" % array.shape[::-1] + raw(array, ">u2")


@pytest.mark.parametrize(
    "name, args",
    [
        ("a.ppm", []),
        ("a.ppm", ["-compress", "none"]),
        ("a.png", ["-interlace", "PNG"]),
        ("a.png", ["-alpha", "on", "-define", "png:color-type=6"]),
    ],
)
def test_colours(files, name, args):
    path = image(files, name, COLOURS, *args, kind="rgb")
    files.refuse(path, "column", "1 to 3")
    files.expect(path, LINES + 100, column=2)
    files.expect(path, LINES + 200, column="Blue")
    files.expect(path, COLOURS.reshape(20, -1), **RGB_CHIP)


def test_arrays_of_colours_and_frames(files):
    files.refuse(npy(COLOURS), "column", "1 to 3")
    files.expect(npy(COLOURS), LINES + 100, column="green")
    files.expect(npy(COLOURS), COLOURS.reshape(20, -1), **RGB_CHIP)
    files.expect(npy(LINES.reshape(4, 5, 37)), LINES)
    files.refuse(npy(np.asfortranarray(LINES.reshape(4, 5, 37))), None, "Fortran")


def test_png_palettes_and_depths(files):
    few = noise((20, 37), 40, 1)
    for args in ["-define", "png:color-type=3"], ["-alpha", "on", "-define", "png:color-type=4"]:
        files.expect(image(files, "a.png", few * 257, "-depth", 8, *args), few, bits=8)
    colours = np.dstack([few, few + 9, few]) * 257
    tinted = image(files, "a.png", colours, "-interlace", "PNG", kind="rgb")
    assert tinted.read_bytes()[24:26] == b"\4\3"
    files.refuse(tinted, "column", bits=8)
    files.expect(tinted, few + 9, bits=8, column=2)
    nibbles = image(files, "a.png", (few - 32) * 0x1111, "-define", "png:bit-depth=4",
                    "-define", "png:color-type=0")
    files.expect(nibbles, few - 32, bits=4)
    files.expect(nibbles, (few - 32) * 17, bits=8)


@pytest.mark.parametrize("codes", [LINES, noise((20, 37), 8, 1.5)])
def test_png_significant_bits(files, codes):
    for stored in codes << 6, codes << 6 | codes >> 4, np.round(codes * 65535 / 1023), codes:
        files.expect(png(stored, sBIT=b"\x0a"), codes)
    files.expect(png(codes << 6, sBIT=b"\x0a"), codes, justify="left")
    files.refuse(png(np.r_[0 * codes, codes], sBIT=b"\x0a"), "justify")


WRITERS = {
    "pgm": ("little", lambda files, words: pgm(words)),
    "png": ("little", lambda files, words: png(words)),
    "npy": ("big", lambda files, words: npy(words)),
    "mat": ("big", lambda files, words: mat({"x": words})),
    "tiff": ("big", lambda files, words: image(files, "a.tif", words, *LITTLE_TIFF)),
}
SIGNALS = {
    "dark": noise((30, 48), 3000, 2),
    "quiet": noise((30, 48), 3000, 0.4),
    "below 256": noise((30, 48), 100, 3),
    "across mid-scale": noise((30, 48), 32768, 9),
    "noisy": noise((30, 48), 30000, 900),
    "four channels": noise((30, 48), 0, 4) + [900, 52000, 7000, 30100] * 12,
    "hot pixels": noise((30, 48), 1000, 1) + 60000 * (np.arange(48) == 17),
    "fast sine": sine(1440, 16, cycles_per_sample=0.2371).reshape(30, 48),
    "ramp": np.arange(1440).reshape(30, 48) * 45,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_byte_order(files, kind):
    order, write = WRITERS[kind]
    for name, codes in SIGNALS.items() if kind == "pgm" else [("dark", SIGNALS["dark"])]:
        words = codes.astype("u2")
        assert files.read(write(files, words), bits=16)["error"] is None, name
        swapped = write(files, words.byteswap())
        files.refuse(swapped, "byte-order", f"--byte-order {order}", bits=16)
        assert files.read(swapped, bits=16, byte_order=order)["samples"] == words.ravel().tolist()
    files.refuse(write(files, LINES.astype("u2").byteswap()), "byte-order", f"--byte-order {order}")


def test_byte_order_of_signed_words(files):
    codes = noise((30, 48), 32768, 5)
    signed = (codes - 32768).astype("i2")
    in_fits = fits_image(codes.astype("u2"))[:2880] + raw(signed, "<i2")
    for data, options in [
        (in_fits, {"byte_order": "little"}),
        (wav(signed.ravel().byteswap()), {"byte_order": "big", "pixels": 48}),
        (npy(signed.byteswap()), {"byte_order": "big", "coding": "twos"}),
    ]:
        files.expect(data, codes, bits=16, **options)
        files.refuse(data, "byte-order", bits=16, **dict(options, byte_order=""))


def test_words_that_only_look_swapped(files):
    narrow = noise((30, 48), 100, 3)
    files.expect(pgm(narrow << 8), narrow, bits=8, justify="left")
    files.expect(pgm(narrow * 257), narrow * 257, bits=16)
    files.expect(pgm(narrow << 7), narrow, bits=9, justify="left")
    files.expect(pgm(narrow << 8), narrow << 8, "lowest 8 bits", bits=16, byte_order="big")
    steps = np.arange(960).reshape(20, 48) << 6
    files.expect(pgm(steps), steps >> 6, justify="left")
    full = np.random.default_rng(1).integers(65536, size=(30, 48))
    files.expect(pgm(full), full, bits=16)
    files.refuse(npy(narrow * 1.0), "byte-order", "does not apply", byte_order="big")


def test_lengths(files):
    words = LINES.astype("u2")
    for data in pgm(words), npy(words), wav(words.ravel().astype("i2") - 512 << 6):
        longer, shorter = data + raw(words), data[:-74]
        files.refuse(longer, "skip-invalid", "1480 bytes", "2960 follow")
        files.refuse(shorter, "skip-invalid", "1480 bytes", "1406 follow")
        files.expect(longer, LINES, "2960 follow", skip_invalid="true", pixels=37)
        files.expect(shorter, LINES[:-1], "1406 follow", skip_invalid="true", pixels=37)
    files.refuse(npy(words.astype("u4")).replace(b"<u4", b"<u2"), "skip-invalid")
    files.refuse(pgm(words).replace(b"65535", b"255"), "skip-invalid", bits=8)
    files.expect(pgm(words).replace(b"65535\n", b"65535\r\n"), LINES)
    files.expect(npy(words) + npy(words), LINES, "More data")
    files.expect(wav(words.ravel().astype("i2") - 512 << 6) + b"id3 \2\0\0\0ab", LINES, pixels=37)
    for height in 19, 21:
        files.refuse(png(words, height), None, "damaged")
    tiff = image(files, "a.tif", words, "-compress", "none", *LITTLE_TIFF).read_bytes()
    width = struct.pack("<HHIH", 256, 3, 1, 37)
    files.refuse(tiff.replace(width, width[:-2] + b"\x1e\0"), "skip-invalid", "1200 bytes")


@pytest.mark.parametrize("suffix", [".pgm", ".tif"])
def test_a_cropped_capture(files, suffix):
    files.read(raw(LINES), chip="lm98501", pixels=37, save="a.pgm")
    text = (files.folder / "a.pgm").read_bytes().split(b"37 20")[0][3:].decode().replace("# ", "")
    path = image(files, "b" + suffix, LINES[:, 1:], "-set", "comment", text)
    files.refuse(path, "skip-invalid", "saved with 740", bits="")
    files.expect(path, LINES[:, 1:], "saved with 740", bits="", skip_invalid="true")
