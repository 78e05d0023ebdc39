"""Raw files, and those that numpy, scipy and ImageMagick write; and our own, there and back."""

import io
import lzma
import subprocess
import wave

import numpy as np
import pytest
from astropy.io import fits
from capture_files import noise, sine
from scipy.io import wavfile

CODES = sine(601)
LINES = noise((20, 37), rms=30)


def raw(codes, kind="<u2"):
    return np.asarray(codes).astype(kind).tobytes()


def npy(array, **options):
    data = io.BytesIO()
    np.lib.format.write_array(data, array, **options)
    return data.getvalue()


def wav(array):
    data = io.BytesIO()
    wavfile.write(data, 44100, array)
    return data.getvalue()


def magick(*args, data=b""):
    return subprocess.run(
        ["convert", *map(str, args)], input=data, capture_output=True, check=True
    ).stdout


def image(files, name, array, *args, kind="gray"):
    magick(
        "-size",
        f"{array.shape[1]}x{array.shape[0]}",
        "-depth",
        16,
        "-endian",
        "LSB",
        f"{kind}:-",
        *args,
        files.folder / name,
        data=raw(array),
    )
    return files.folder / name


def test_png(files):
    codes = noise((9, 70))
    files.expect(image(files, "a.png", codes), codes)
    files.expect(image(files, "b.png", codes, "-interlace", "PNG"), codes)
    files.expect(image(files, "c.png", codes << 6), codes, justify="left")
    narrow = image(files, "d.png", codes // 4 * 257, "-define", "png:color-type=0", "-depth", 8)
    files.expect(narrow, codes // 4, bits=8)
    colours = np.dstack([codes, codes + 7, codes - 9])
    files.expect(image(files, "e.png", colours, kind="rgb"), codes + 7, column=2)
    files.refuse(files.folder / "e.png", "column")
    whole = (files.folder / "a.png").read_bytes()
    assert files.read(whole[:200])["error"]
    at = whole.index(b"IDAT") + 40
    files.refuse(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1:], None, "damaged")


def test_raw(files):
    files.expect(raw(CODES), CODES, format="u16le")
    files.expect(raw(CODES, ">u2"), CODES, format="u16be")
    files.expect(raw(CODES >> 2, "u1"), CODES >> 2, format="u8", bits=8)
    files.expect(
        b"HDR" + raw(LINES), LINES[3:], format="u16le", skip_bytes=3, pixels=37, skip_lines=3
    )


def test_raw_without_format(files):
    files.expect(raw(CODES), CODES, name="a.raw")
    files.expect(raw(noise(99, 53, 1)), noise(99, 53, 1), name="looks-like-utf-16.dat")
    files.expect(raw(CODES, ">u2"), CODES, "u16be")
    files.expect(raw(CODES >> 2, "u1"), CODES >> 2, "u8", bits=8, name="a.bin")
    files.expect(raw(sine(600, 16), ">u2"), sine(600, 16), "u16be", bits=16)
    files.refuse(np.random.default_rng(1).bytes(2000), "format", "u16le, u16be or u8", bits=16)


def test_raw_in_the_wrong_format(files):
    files.refuse(raw(CODES), "format", "--format u16le", format="u16be")
    files.refuse(raw(CODES) + b"\0", "format", "odd number", format="u16le")
    files.refuse(raw(CODES >> 2, "u1"), "bits", format="u8")
    files.refuse(b"512\n513\n511\n", "format", "“text”", format="u16le", bits=16)
    files.refuse(npy(CODES), "format", "“npy”", format="u16le", bits=16)
    files.refuse(raw(CODES), "column", "does not apply", column=1)
    assert (
        "--format u16be"
        in files.read(raw(sine(600, 16), ">u2"), format="u16le", bits=16)["warnings"]
    )
    assert "16-bit words" in files.read(raw(noise(99, 100)), format="u8", bits=8)["warnings"]


def test_invalid_sample_far_into_a_file(files):
    codes = sine(140000)
    codes[131075] = 4097
    files.refuse(raw(codes), "skip-invalid", "sample 131076, 4097", format="u16le")
    codes_kept = np.where(codes > 1023, np.roll(codes, 1), codes)
    files.expect(raw(codes), codes_kept, "1 invalid sample", format="u16le", skip_invalid="true")


def test_codings(files):
    signed = CODES - 512
    common = {"format": "u16le", "name": "a.raw"}
    files.expect(raw(signed), CODES, coding="twos", **common)
    files.expect(raw(signed & 1023), CODES, coding="twos", **common)
    files.expect(raw(CODES << 6), CODES, justify="left", **common)
    files.expect(raw(CODES << 2), CODES, justify="left", word_bits=12, **common)
    files.expect(raw(signed << 6), CODES, justify="left", coding="twos", **common)
    files.expect(raw(CODES << 6 | 1), CODES, "dropped", justify="left", **common)
    files.expect(raw(CODES << 6), CODES << 6, "--bits 10 --justify left", bits=16, **common)
    files.expect(raw(signed << 6), CODES ^ 512, "--coding twos", justify="left", **common)
    files.refuse(raw(CODES << 6), "justify", "--justify left", **common)
    files.refuse(raw(signed), "coding", "--coding twos", **common)
    files.refuse(raw(sine(600, 12)), "bits", "--bits", **common)


@pytest.mark.parametrize("kind", ["<u2", ">u2", "<i2", ">i4", "<u4", "<i8", "<f4", ">f8"])
def test_npy_types(files, kind):
    files.expect(npy(LINES.astype(kind)), LINES)


def test_npy_shapes(files):
    files.expect(npy(CODES[:, None], version=(2, 0)), CODES)
    files.expect(npy(LINES.ravel(), version=(3, 0)), LINES, pixels=37)
    files.expect(npy(LINES[None]), LINES)
    files.expect(npy(np.asfortranarray(LINES)), LINES)
    files.expect(npy((CODES - 512).astype("i2")), CODES, coding="twos")
    for array in LINES, np.asfortranarray(LINES):
        files.expect(npy(array), LINES[:, 4], column=5)
        files.expect(npy(array), LINES.T, column="all")
    files.refuse(npy(np.c_[np.arange(601), CODES]), "column", "601 rows")
    files.refuse(npy(LINES), "pixels", "37 pixels, not 20", pixels=20)


def test_columns_through_the_scratch_file(files, cli):
    columns = noise((750000, 3), rms=2) + [0, 100, 200]
    columns[-1, 2] = 1000
    np.save(files.folder / "a.npy", columns.astype("u2"))
    got = files.read(files.folder / "a.npy", column="all", skip_lines=2, max=1)
    assert got["samples"] == columns[:, 2].tolist()


@pytest.mark.parametrize(
    "data, word",
    [
        (npy(np.zeros((2, 3, 4, 5), int)), "three axes"),
        (npy(np.zeros(0, int)), "no samples"),
        (npy(np.zeros(4, complex)), "c16"),
        (npy(np.zeros(4, "u2,u2")), "type"),
        (npy(np.array([{}])), "type"),
        (npy(LINES).replace(b"shape", b"shapE"), "damaged"),
        (lzma.compress(b"1\n2\n"), "compressed"),
        (wav(CODES.astype("i2")).replace(b"\x10\0\0\0\1", b"\x10\0\0\0\6"), "integer PCM"),
        (b"P2 2 2 1023 1 2 3", "4 samples"),
        (b"II*\0\xff\xff\0\0", "TIFF"),
    ],
    ids=lambda value: "",
)
def test_refused(files, data, word):
    files.refuse(data, None, word)


def test_what_is_no_file(files):
    files.refuse(files.folder, None, "folder")
    files.refuse(files.folder / "absent", None, "Cannot read")
    with open(files.folder / "huge.raw", "wb") as sparse:
        sparse.truncate(2**40 + 2)
    files.refuse(files.folder / "huge.raw", None, "1 TiB")


def test_wav(files):
    signed = CODES - 512
    assert files.expect(wav((signed << 6).astype("i2")), CODES)["rate"] == 44100
    files.expect(wav((signed << 22).astype("i4")), CODES)
    files.expect(wav(signed.astype("i2")), CODES)
    files.expect(wav(CODES.astype("i2")), CODES, "--coding offset")
    files.expect(wav(CODES.astype("i2")), CODES, coding="offset")
    files.expect(wav((CODES >> 2).astype("u1")), CODES >> 2, bits=8)
    stereo = wav((np.c_[signed, signed[::-1]] << 6).astype("i2"))
    files.refuse(stereo, "column", "1 to 2")
    files.expect(stereo, CODES[::-1], column=2)
    files.expect(stereo, [CODES, CODES[::-1]], column="all")
    files.refuse(wav((CODES / 1024).astype("f4")), "lsb")
    files.expect(wav((CODES / 1024).astype("f4")), CODES, lsb="1/1024")
    files.refuse(stereo[:-8], "skip-invalid", column=1)
    with wave.open(str(files.folder / "a.wav"), "wb") as out:
        out.setparams((1, 3, 8000, 0, "NONE", ""))
        out.writeframes(b"".join(int(c << 14).to_bytes(3, "little", signed=True) for c in signed))
    files.expect(files.folder / "a.wav", CODES)


@pytest.mark.parametrize(
    "name, args",
    [
        ("a.pgm", []),
        ("a.pgm", ["-compress", "none"]),
        ("a.tif", ["-compress", "none"]),
        ("a.tif", ["-compress", "lzw", "-define", "tiff:endian=msb"]),
        ("a.tif", ["-compress", "zip", "-define", "tiff:tile-geometry=16x16"]),
        ("a.tif", ["-crop", "37x5", "+repage"]),
    ],
)
def test_images(files, name, args):
    files.expect(image(files, name, LINES, *args), LINES)


def test_image_depths_and_colours(files):
    scaled = np.ceil(LINES * 65535 / 1023)
    packed = image(files, "a.tif", scaled, "-depth", 10)
    files.expect(packed, (load_elsewhere(packed, 10) / 65535 * 1023).round().reshape(LINES.shape))
    files.expect(image(files, "a.tif", scaled), LINES, "dropped", justify="left")
    files.expect(image(files, "a.pgm", (LINES >> 2) * 257, "-depth", 8), LINES >> 2, bits=8)
    files.refuse(
        image(files, "a.tif", LINES * 64, "-depth", 8, "-compress", "jpeg"),
        None,
        "compression",
        bits=8,
    )
    colours = np.dstack([LINES, LINES + 100, LINES + 200])
    path = image(files, "a.tif", colours, kind="rgb")
    files.refuse(path, "column", "1 to 3")
    files.expect(path, LINES + 100, column=2)
    files.expect(path, colours.reshape(20, -1), chip="lm9810", set="color_mode=single-input")


def load_elsewhere(path, bits):
    """Our file as another program reads it."""
    if path.suffix == ".npy":
        with open(path, "rb") as stream:
            array, description = np.load(stream), np.load(stream)
        assert array.dtype == np.uint16 and b"simulated: true" in description.item()
        return array
    if path.suffix == ".csv":
        return np.loadtxt(path, delimiter=",")
    if path.suffix == ".wav":
        return (wavfile.read(path)[1].astype(int) + 32768) >> (16 - bits)
    if path.suffix == ".fits":
        return fits.getdata(path)
    if path.suffix == ".raw":
        return np.fromfile(path, "<u2")
    full = np.frombuffer(magick(path, "-depth", 16, "-endian", "LSB", "gray:-"), "<u2")
    return (full / 65535 * (2**bits - 1)).round() if path.suffix == ".pgm" else full


@pytest.mark.parametrize("suffix", [".npy", ".csv", ".raw", ".pgm", ".tif", ".wav", ".fits"])
@pytest.mark.parametrize("chip, bits, shape", [("lm9820", 12, (6, 50)), ("xrd98l23", 8, (1, 70))])
def test_what_we_export_we_import(files, cli, suffix, chip, bits, shape):
    paths = [files.folder / "a.npy", files.folder / f"b{suffix}"]
    for path in paths:
        cli(
            "capture",
            "--chip",
            chip,
            "--device",
            "virtual:seed=3,input=sensor",
            "--lines",
            shape[0],
            "--pixels",
            shape[1],
            "--set",
            "green_gain=5",
            "-o",
            path,
        )
    samples = np.load(paths[0])
    assert samples.shape == shape and samples.std() > 1
    assert load_elsewhere(paths[1], bits).ravel().tolist() == samples.ravel().tolist()
    if suffix == ".raw":
        files.expect(paths[1], samples, bits=bits, pixels=shape[1])
        return
    got = files.expect(paths[1], samples, bits="", save=f"c{suffix}")
    assert got["chip"] == chip and got["simulated"] and got["rate"] > 0
    assert got["registers"] == files.read(raw(samples), chip=chip, set="green_gain=5")["registers"]
    assert (files.folder / f"c{suffix}").read_bytes() == paths[1].read_bytes()


def test_descriptions(files):
    files.read(raw(LINES), chip="lm98501", pixels=37, save="a.csv")
    text = (files.folder / "a.csv").read_text()
    assert not files.expect(text, LINES, bits="")["simulated"]
    assert files.expect(text, LINES, bits=10)["chip"] is None
    resaved = "".join(line + "," * (36 - line.count(",")) + "\r\n" for line in text.splitlines())
    assert files.expect(resaved.replace(",", ";"), LINES, bits="")["chip"] == "lm98501"
    files.expect(text, LINES, "taken from the chip “lm98501”", chip="lm98503")
    files.expect(text.replace("lm98501", "../lm98501"), LINES, "not known", bits="")
    short = text[:text.rindex("\n", 0, -1)]
    files.refuse(short, "skip-invalid", "states 740", bits="")
    files.expect(short, LINES[:-1], "saved with 740", bits="", skip_invalid="true")
    files.refuse(text, "bits", "has 10 bits", bits=12)
    files.refuse(text.replace("capture: 1", "capture: 2"), None, "newer")
