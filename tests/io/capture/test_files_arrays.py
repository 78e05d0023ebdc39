"""FITS and MATLAB files, as astropy, scipy and h5py write them."""

import gzip
import io
import struct
import zlib

import h5py
import numpy as np
import pytest
import scipy.io
from astropy.io import fits
from capture_files import noise, rows, sine

CODES = sine(601)
LINES = noise((20, 37), rms=30)
CUBE = noise((5, 6, 37), rms=30)


def fits_file(*units):
    data = io.BytesIO()
    first = [] if isinstance(units[0], fits.PrimaryHDU) else [fits.PrimaryHDU()]
    fits.HDUList([*first, *units]).writeto(data)
    return data.getvalue()


def fits_image(array):
    return fits_file(fits.PrimaryHDU(array))


def fits_table(kind=fits.BinTableHDU, **columns):
    return fits_file(kind.from_columns([fits.Column(name, **how) for name, how in columns.items()]))


def with_cards(data, **cards):
    """Adds keywords and leaves the stored numbers as they are."""
    text = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items())
    end = data.index(b"END" + b" " * 77)
    return (data[:end] + text.encode() + b"END").ljust(2880) + data[2880:]


def mat(variables, **options):
    data = io.BytesIO()
    scipy.io.savemat(data, variables, **options)
    return data.getvalue()


def mat_73(path, variables, end=b"\0", **options):
    """MATLAB's HDF5 has its axes in the opposite order, and a header of 512 bytes."""
    def put(group, items):
        for name, value in items.items():
            if isinstance(value, dict):
                item, kind = group.create_group(name), "struct"
                put(item, value)
                fields = np.empty(len(value), h5py.vlen_dtype("S1"))
                for i, field in enumerate(value):
                    fields[i] = np.frombuffer(field.encode(), "S1")
                item.attrs["MATLAB_fields"] = fields
            else:
                item = group.create_dataset(name, data=np.atleast_2d(value).T, **options)
                kind = {"float64": "double"}.get(item.dtype.name, item.dtype.name)
            item.attrs["MATLAB_class"] = np.array(kind.encode() + end)

    with h5py.File(path, "w", userblock_size=512) as file:
        put(file, variables)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")
    return path


@pytest.mark.parametrize("kind", ["u2", "i2", "i4", "u4", "i8", "f4", "f8"])
def test_types(files, kind):
    files.expect(fits_image(LINES.astype(kind)), LINES)
    files.expect(mat({"x": LINES.astype(kind)}), LINES)
    files.expect(mat({"x": LINES.astype(kind)}, do_compression=True), LINES)


def test_fits_scaling_and_blanks(files):
    files.expect(fits_image((LINES >> 2).astype("u1")), LINES >> 2, bits=8)
    files.expect(fits_image((LINES << 6).astype("u2")), LINES, justify="left")
    files.expect(fits_image((CODES - 512).astype("i2")), CODES, coding="twos")
    stored = (LINES - 500).astype("i2")
    files.expect(with_cards(fits_image(stored), BSCALE=2, BZERO=600), 2 * stored + 600)
    files.refuse(with_cards(fits_image(stored), BSCALE=0.5, BZERO=600), "lsb")
    stored[3, 4] = 400
    filled = np.where(stored == 400, np.roll(LINES, 1), LINES)
    for data in (
        with_cards(fits_image(stored), BZERO=500, BLANK=400),
        fits_image(np.where(stored == 400, np.nan, LINES).astype("f4")),
    ):
        files.refuse(data, "skip-invalid", "Sample 116")
        files.expect(data, filled, "1 invalid sample", skip_invalid="true")


def test_fits_extensions(files):
    dark, lit = LINES.astype("u2"), (LINES + 99).astype("u2")
    files.expect(fits_file(fits.ImageHDU(dark)), LINES)
    data = fits_file(
        fits.PrimaryHDU(dark), fits.ImageHDU(lit, name="LIT"), fits.ImageHDU(name="EMPTY"),
        fits.ImageHDU(dark + 1, name="SCI", ver=1), fits.ImageHDU(dark + 2, name="SCI", ver=2),
    )
    files.refuse(data, "array", "0 “PRIMARY” (20 × 37), 1 “LIT” (20 × 37), 3 “SCI”")
    files.refuse(data, "array", "4 “SCI”", array="SCI")
    for choice, samples in [("lit", lit), (0, dark), ("primary", dark), (4, dark + 2)]:
        files.expect(data, samples, array=choice)
    files.expect(gzip.compress(data), lit, array="LIT")


def test_a_fits_name_is_only_a_name(files):
    (files.folder / "a.fits").write_bytes(fits_image(LINES + 1))
    for name in "a.fits[0]", "a.fits+0", "!a.fits", "a.fits(b.fits)", "mem:a.fits", "stdin":
        files.expect(fits_image(LINES), LINES, name=name)


@pytest.mark.parametrize("how", ["RICE_1", "GZIP_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1"])
def test_fits_tiles(files, how):
    kind = "i2" if how == "PLIO_1" else "u2"
    files.expect(fits_file(fits.CompImageHDU(LINES.astype(kind), compression_type=how)), LINES)


def test_fits_tiles_of_cubes_and_lossy_ones(files):
    tiled = fits.CompImageHDU(CUBE.astype("i4"), tile_size=(16, 4, 2))
    files.expect(fits_file(tiled), CUBE.reshape(-1, 37))
    lossy = fits.CompImageHDU(LINES.astype("i2"), compression_type="HCOMPRESS_1", hcomp_scale=4)
    files.refuse(fits_file(lossy), None, "compression has changed")
    files.refuse(fits_file(fits.CompImageHDU(LINES.astype("f4"))), None, "compression has changed")


def test_cubes(files):
    def in_matlab(cube):
        return cube.transpose(1, 2, 0).astype("u2")

    writers = [
        lambda cube: fits_image(cube.astype("u2")),
        lambda cube: mat({"x": in_matlab(cube)}),
        lambda cube: mat_73(files.folder / "a.mat", {"x": in_matlab(cube)}),
    ]
    for write in writers:
        files.expect(write(CUBE), CUBE.reshape(-1, 37))
        files.expect(write(CUBE), CUBE[3], column=4)
        files.refuse(write(CUBE[:3]), "column", "colours")
        files.expect(write(CUBE[:3]), CUBE[:3].reshape(-1, 37), layout="rows")
    files.refuse(fits_image(np.zeros((2, 2, 2, 9), "i2")), None, "three axes")


def test_fits_tables(files):
    time = {"format": "D", "array": np.arange(601) * 1e-3}
    note = {"format": "8A", "array": ["a, b"] * 601}
    unsigned = {"format": "I", "bzero": 32768, "array": CODES.astype("u2")}
    files.expect(fits_table(TIME=time, NOTE=note, ADU=unsigned), CODES)
    files.expect(fits_table(fits.TableHDU, ADU={"format": "I5", "array": CODES}), CODES)
    two = fits_table(A=unsigned, B={"format": "E", "array": CODES[::-1]})
    files.refuse(two, "column", "“A”", "“B”")
    files.expect(two, CODES[::-1], column="b")
    line, gain = {"format": "37J", "array": LINES}, {"format": "J", "array": CODES[:20]}
    files.expect(fits_table(GAIN=gain, LINE=line), LINES)
    both = fits_table(DARK=line, LIT={"format": "37I", "array": LINES + 9})
    files.refuse(both, "column", "DARK, LIT")
    files.expect(both, LINES + 9, column="lit")


def test_fits_of_another_length(files):
    data = fits_image(LINES.astype("u2"))
    files.expect(data[:2880 + 2 * LINES.size], LINES)
    files.expect(data + bytes(2880), LINES)
    cut = data[:2880 + 2 * 37 * 9]
    files.refuse(cut, "skip-invalid", "1480 bytes", "666 follow")
    files.expect(cut, LINES[:9], "666 follow", skip_invalid="true")
    fewer = data.replace(b"NAXIS2  =" + b"20".rjust(21), b"NAXIS2  =" + b"10".rjust(21))
    files.refuse(fewer, "skip-invalid", "740 bytes")
    files.refuse(data[:400], None, "damaged")


def test_damaged_fits_extensions(files):
    data = fits_file(fits.PrimaryHDU(LINES), fits.CompImageHDU(LINES.astype("i2")))
    files.refuse(data[:data.index(b"ZIMAGE")], None, "damaged")
    for key, value in (b"TFIELDS", 10**8), (b"ZTILE1", 0), (b"ZNAXIS2", 0), (b"ZVAL1", 0):
        at = data.index(key.ljust(8) + b"=") + 10
        files.refuse(data[:at] + b"%20d" % value + data[at + 20:], None, "damaged", array=1)


def test_our_fits_header(files, cli):
    path = files.folder / "a.fits"
    cli("capture", "--chip", "ad9826", "--device", "virtual", "--sensor", "s11639", "--exposure",
        "20ms", "--lines", 3, "--set", "red_gain=21", "-o", path)
    with fits.open(path) as units:
        units.verify("exception")
        header, samples = units[0].header, units[0].data.copy()
    assert (header["AFECHIP"], header["ADCBITS"], header["SIMULATE"]) == ("ad9826", 16, True)
    assert header["DETECTOR"] == "s11639" and header["EXPTIME"] == pytest.approx(0.02, rel=0.01)
    assert header["REG_02"] == 21
    # The datasheet's gain is 6 / (1 + 5 (63 − G) / 63).
    gain = float(header["AFE RED_GAIN"].split()[0])
    assert gain == pytest.approx(6 / (1 + 5 * 42 / 63), abs=0.01)
    packed = fits_file(fits.CompImageHDU(samples, header))
    assert files.expect(packed, samples, bits="")["registers"][2] == 21
    for part in samples[1:], samples[:, 1:], samples.T:
        cropped = fits_file(fits.PrimaryHDU(part, header))
        files.refuse(cropped, "skip-invalid", "saved with", bits="")


@pytest.mark.parametrize("version", ["4", "5", "7", "7.3"])
def test_matlab_versions(files, version):
    def write(**variables):
        if version == "7.3":
            return mat_73(files.folder / "a.mat", variables, compression="gzip")
        return mat(variables, format=min(version, "5"), do_compression=version == "7")

    files.expect(write(fs=1e6, dout=CODES * 1.0), CODES)
    files.expect(write(dout=CODES[:, None].astype("i2")), CODES)
    files.expect(write(x=LINES.astype("u2")), LINES)
    files.expect(write(x=LINES * 1.0), LINES[:, 4], column=5)
    files.expect(write(x=LINES * 1.0), LINES.T, column="all")
    files.refuse(write(x=np.tile(CODES, (8, 1)).T * 1.0), "column", "601 rows")
    two = write(dark=LINES * 1.0, t=np.arange(9) / 7)
    files.refuse(two, "array", "“dark” (20 × 37)", "“t” (1 × 9)")
    files.expect(two, LINES, array="dark")
    whole = files.path(write(x=LINES * 1.0), "b.mat").read_bytes()
    assert files.read(whole[:-300])["error"]
    if version != "4":
        nested = write(run={"gain": 2.0, "raw": {"dark": LINES * 1.0, "ramp": CODES * 1.0}})
        files.refuse(nested, "array", "“run.raw.dark”", "“run.raw.ramp”")
        files.expect(nested, CODES, array="run.raw.ramp")


def test_matlab_cells_and_what_is_no_array(files):
    cells = np.empty(2, object)
    cells[:] = [CODES, LINES]
    runs = np.array([(CODES,), (LINES,)], [("x", object)])
    data = mat({"c": cells, "runs": runs, "note": "some text", "z": CODES * 1j, "ok": CODES > 9})
    got = files.refuse(data, "array", "“c{1}”", "“runs(2).x” (20 × 37).")
    assert "“z”" not in got["error"] and "“ok”" not in got["error"]
    files.expect(data, LINES, array="c{2}")
    files.expect(data, CODES, array="runs(1).x")
    files.refuse(mat({"note": "text"}), None, "no array")


def test_matlab_objects_beside_the_samples(files):
    """A string, a datetime or a table has the opaque class 17, and no dimensions."""
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    def matrix(flags, name, *parts):
        shape = [element(5, struct.pack("<II", 1, 1))] if flags != 17 else []
        head = [element(6, struct.pack("<II", flags, 0)), *shape, element(1, name)]
        return element(14, b"".join(head + list(parts)))

    def string(name):
        handle = matrix(13, b"", element(6, b"\0\0\0\xdd"))
        return matrix(17, name, element(1, b"MCOS"), element(1, b"string"), handle)

    plain = mat({"x": LINES})
    field = plain[128:].replace(b"\1\0\1\0x\0\0\0", element(1, b""))
    names = struct.pack("<HHI", 5, 4, 8) + element(1, b"note\0\0\0\0dark\0\0\0\0")
    files.expect(plain[:128] + string(b"note") + plain[128:], LINES)
    files.expect(plain[:128] + matrix(2, b"s", names, string(b""), field), LINES, array="s.dark")
    cells = matrix(1, b"c", string(b""), field).replace(b"\1\0\0\0" * 2, b"\1\0\0\0\2\0\0\0", 1)
    files.expect(plain[:128] + cells, LINES, array="c{2}")


def test_octave_text(files):
    def variable(name, codes):
        head = f"# name: {name}\n# type: matrix\n# rows: {len(codes)}\n# columns: 1\n"
        return rows(" {c}", codes, head) + "\n\n"

    first = "# Created by Octave 7.3.0\n" + variable("dark", np.tile(CODES, 30))
    files.expect(first, np.tile(CODES, 30))
    files.refuse(first + variable("lit", CODES), None, "save -v7")


def test_matlab_as_h5py_spells_its_classes(files):
    files.expect(mat_73(files.folder / "a.mat", {"x": LINES.astype("u2"), "n": 1.0}, b""), LINES)


def test_matlab_dimensions_against_the_data(files):
    for variables in {"x": LINES * 1.0, "y": 0}, {"s": {"x": LINES * 1.0, "y": 0}}:
        for lines in 19, 21:
            data = mat(variables).replace(struct.pack("<II", 20, 37), struct.pack("<II", lines, 37))
            files.refuse(data, None, "not as long")


@pytest.mark.parametrize(
    "shape", [(1, 1100001), (1100001, 1), (1030, 1031), (2, 1048577), (1030, 1031, 2)]
)
def test_matlab_in_several_blocks(files, shape):
    codes = noise(shape, rms=30).astype("u2")
    lines = np.vstack(np.moveaxis(codes, 2, 0)) if codes.ndim == 3 else codes.squeeze()
    files.expect(mat({"x": codes}), lines)


def test_a_small_array_file_that_unpacks_to_a_huge_one(files):
    zeros = np.zeros((10000, 5000), "i2")
    plain = mat({"x": zeros})
    packed = zlib.compress(plain[128:], 9)
    for data in (
        plain[:128] + struct.pack("<II", 15, len(packed)) + packed,
        mat_73(files.folder / "a.mat", {"x": zeros}, compression="gzip", chunks=(500, 1000)),
        fits_file(fits.CompImageHDU(zeros, compression_type="PLIO_1", tile_size=(5000, 100))),
    ):
        files.refuse(data, "unpack-limit", "--unpack-limit", max=1)
        assert files.read(data, unpack_limit=100, max=1)["samples"] == [0] * 5000
