#!/usr/bin/python3
"""Fuzzes the parsers with libFuzzer, under ASan and UBSan, and prints TAP.

With no argument this is the short, seeded run of the test suite. `--seconds N` explores further,
and keeps its corpus and what it finds in the build folder's fuzz/.
"""

import argparse
import gzip
import io
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
from astropy.io import fits
from capture_files import noise, table
from test_files_arrays import fits_file, fits_image, fits_table, mat
from test_files_binary import magick, npy, raw, wav
from test_files_logic import lm9820, lm98501, named_csv, probes, simulator_vcd
from test_files_packed import archive, bare_workbook, npz, workbook
from test_files_tables import LOGS, NOTES, SIGNALTAP, VIVADO, in_turn, with_notes
from test_files_text import ORDINARY

SOURCE = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("AFE_BUILD_DIR", SOURCE / "build")).resolve()
WORK = BUILD / "fuzz"
PARSERS = [
    "io/capture/**/*.c",
    "chip/file/*.c",
    "chip/timing/*-decoder.c",
    "chip/timing/probe-map.c",
    "chip/field*.c",
    "chip/assignment.c",
    "base/keys.c",
    "base/text.c",
    "base/number.c",
    "bench/files/options.c",
    "bench/plan/*.c",
    "bench/tuning/profile.c",
    "hw/wiring.c",
]
PACKAGES = [
    "gio-unix-2.0",
    "json-glib-1.0",
    "libarchive",
    "libpng",
    "libtiff-4",
    "zlib",
    "libftdi1",
    "sqlite3",
    "uchardet",
    "fftw3f",
    "pangocairo",
]
RUNS = {
    "capture-text": 10000,
    "capture-binary": 10000,
    "capture-arrays": 3000,
    "capture-packed": 3000,
    "capture-logic": 1500,
    "chip": 1500,
    "descriptor": 3000,
    "plan": 4000,
    "profile": 3000,
    "wiring": 4000,
}


def pkg_config(what):
    return subprocess.check_output(["pkg-config", what, *PACKAGES], text=True).split()


def build(optimise):
    """Only the parsers are compiled again; the build's own libraries supply the rest."""
    folder = WORK / f"objects{optimise}"
    folder.mkdir(parents=True, exist_ok=True)
    flags = [
        "-std=c11",
        "-D_GNU_SOURCE",
        optimise,
        "-gline-tables-only",
        "-fno-sanitize-recover=all",
        "-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION",
        "-fsanitize=fuzzer-no-link,address,undefined",
        f"-I{SOURCE}/src",
        f"-I{BUILD}",
        f"-I{BUILD}/src",
        *pkg_config("--cflags"),
    ]
    # Most of a compile goes into GLib's headers.
    (folder / "glib.h.in").write_text("#include <gio/gio.h>\n")
    subprocess.run(
        ["clang", *flags, "-x", "c-header", "glib.h.in", "-o", "glib.pch"], cwd=folder, check=True
    )
    sources = [path for pattern in PARSERS for path in sorted((SOURCE / "src").glob(pattern))]
    # A file and its stand-in for a missing library exclude each other.
    built = (BUILD / "build.ninja").read_text()
    sources = [path for path in sources if str(path.relative_to(SOURCE)) in built]
    objects = []
    for source in sources + [Path(__file__).resolve().with_suffix(".c")]:
        objects.append(folder / f"{source.parent.name}-{source.stem}.o")
        subprocess.run(
            ["clang", *flags, "-include-pch", folder / "glib.pch", "-c", source, "-o", objects[-1]],
            check=True,
        )
    subprocess.run(
        [
            "clang",
            "-fsanitize=fuzzer,address,undefined",
            *objects,
            "-Wl,--start-group",
            *(BUILD / "src").glob("libafe-*.a"),
            "-Wl,--end-group",
            "-Wl,--as-needed",
            *pkg_config("--libs"),
            "-lm",
            "-o",
            WORK / "fuzz",
        ],
        check=True,
    )


def with_options(options, content):
    return options.encode() + b"\n" + (content.encode() if isinstance(content, str) else content)


def exported(suffix):
    path = WORK / f"seed{suffix}"
    subprocess.run(
        [
            BUILD / "afebench-cli",
            "capture",
            "--chip",
            "lm98501",
            "--device",
            "virtual",
            "--lines",
            "2",
            "--pixels",
            "8",
            "-o",
            path,
        ],
        check=True,
        capture_output=True,
        env=dict(os.environ, XDG_DATA_HOME=str(WORK), XDG_STATE_HOME=str(WORK)),
    )
    return path.read_bytes()


def text_seeds():
    lines = table(noise((3, 5)))
    seeds = [("bits=10", text[:200]) for text in ORDINARY.values()]
    seeds += [("bits=12", text[:300]) for text in LOGS.values()]
    seeds += [("bits=12", with_notes(*notes)[:300]) for notes in NOTES.values()]
    channels = "ch,code\n" + in_turn("{ch},{c}", 0, 1)[:200]
    wide = table(np.c_[[7] * 3, noise((3, 11)) + [[0], [100], [200]]])
    volts = table(noise((20, 1)) / 1024)
    return seeds + [
        ("bits=12", channels),
        ("chip=lm9820 rows=ch=1", channels),
        ("bits=12 column=b", in_turn("{ch}: {c}", "a", "b")[:200]),
        ("bits=10", wide),
        ("bits=10 rows=2", wide),
        ("bits=10 column=2..9 rows=1..2 layout=stream", wide),
        ("bits=10", volts),
        ("bits=10 lsb=auto", volts),
        ("bits=10 lsb=1/1024", volts),
        ("bits=12", VIVADO + "Radix - UNSIGNED,OCTAL,HEX,BINARY\n0,0,1,0101\n1,1,0,0110\n"),
        ("bits=12", SIGNALTAP + "0, X, \n1, 515, \n2, 516, \n"),
        ("bits=10", "Samples: 3\n500\n501\n"),
        *(("bits=10", f"{name}\n500\n501\n".encode(page))
          for name, page in [("Код", "cp1251"), ("采样值", "gbk"), ("측정값", "cp949")]),
        ("bits=10 column=all skip-invalid=true", lines),
        ("bits=10 layout=rows skip-lines=1", lines),
        ("bits=10 layout=stream pixels=5 skip-rows=1", lines),
        ("bits=10", lines.encode("utf-16")),
        ("bits=14 format=hex coding=twos", "3F3C 0054 3FFD"),
        ("bits=2", "code,count\n1,5\n2,7\n"),
        ("bits=2 format=histogram justify=left word-bits=4", "0 1\n4 2\n"),
        ("bits=10", exported(".csv")),
        ("bits=12 decimal=comma separator=semicolon column=b", "a;b\n1;1.023\n2;999\n"),
    ]


def png(array, *args):
    size = f"{array.shape[1]}x{array.shape[0]}"
    return magick("-size", size, "-depth", 16, "-endian", "LSB", "gray:-", "-strip", *args,
                  data=raw(array))


def binary_seeds():
    lines = noise((3, 5))
    return [
        ("bits=10", exported(suffix)) for suffix in (".npy", ".pgm", ".tif", ".wav", ".raw")
    ] + [
        ("chip=lm98501 set=gain0=1", exported(".npy")),
        ("bits=10", npy(np.asfortranarray(lines * 1.0))),
        ("bits=10 lsb=auto", npy((lines / 1024).astype("f4"))),
        ("bits=10 column=2", npy(lines.astype(">i2"))),
        ("bits=10 column=all", wav(lines.astype("i4"))),
        ("bits=10 format=u16be skip-bytes=2 justify=left coding=twos", raw(lines)),
        ("bits=8 format=u8 pixels=3 skip-invalid=true", raw(lines)),
        ("bits=10", png(lines, "png:-")),
        ("bits=10 column=2", png(lines, "-interlace", "PNG", "png48:-")),
        ("bits=8", "P2 2 1 255 1 #\n2"),
        ("bits=8 column=red", "P3 2 1 255 1 2 3 4 5 6"),
        ("bits=10 column=3 byte-order=little", b"P6 5 1 1023\n" + raw(lines)),
        ("bits=8", png(lines % 4 * 257, "-define", "png:color-type=3", "png:-")),
        ("bits=10 column=2", npy(noise((2, 2, 5)))),
    ]


def array_seeds():
    lines = noise((3, 5)).astype("u2")
    column = {"format": "I", "array": lines[0]}
    cells = np.array([lines, "a"], object)
    return [
        ("", exported(".fits")),
        ("bits=10 column=2", fits_image(noise((2, 2, 5)).astype("f4"))),
        ("bits=10 array=1", fits_file(fits.PrimaryHDU(lines), fits.CompImageHDU(lines))),
        ("bits=10", fits_table(A=column, B={"format": "2A", "array": list("abcde")})),
        ("bits=10", fits_table(A={"format": "5J", "array": lines})),
        ("bits=10", mat({"x": lines, "y": 1.5}, format="4")),
        ("bits=10", mat({"x": noise((2, 5, 2)) * 1.0}, do_compression=True)),
        ("bits=10 array=c{1}", mat({"s": {"x": lines[0]}, "c": cells})),
    ]


def stored(data):
    """Without compression, a changed byte reaches the parser behind the archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        wanted = [name for name in packed.namelist() if not name.startswith(("doc", "xl/theme"))]
        return archive({name: packed.read(name) for name in wanted}, zipfile.ZIP_STORED)


def packed_seeds():
    lines = noise((3, 5))
    day = np.datetime64("2024-01-01").item()
    cells = '<row><c t="s"><v>0</v></c></row><row r="3"><c r="A3"><f>1</f><v>5</v></c></row>'
    return [
        ("bits=10 layout=rows", gzip.compress(table(lines).encode(), 0, mtime=0) * 2),
        ("bits=10 array=b", stored(npz(a=1, b=lines, c=lines))),
        ("bits=10", stored(archive({"waveform.csv": VIVADO + "0,0,1,513\n1,1,0,512\n"}))),
        ("bits=10", stored(workbook(A=[["t", "code"], [day, 5], [day, 6]], B=[]))),
        ("bits=10", stored(bare_workbook(cells, "<si><t>code</t></si>"))),
    ]


def logic_seeds():
    wave = lm98501(noise((2, 2)))[2::2]
    words = (probes(wave, 10, ["CLK", "BOL"]) << np.arange(12)).sum(axis=1)
    session = io.BytesIO()
    with zipfile.ZipFile(session, "w") as archive:
        names = "".join(f"probe{n + 1}={n}\n" for n in range(12))
        archive.writestr(
            zipfile.ZipInfo("metadata"),
            "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=2\n" + names,
        )
        archive.writestr(zipfile.ZipInfo("logic-1-1"), raw(words))
    return [
        ("chip=lm98501", simulator_vcd(wave)),
        ("chip=lm98501 pixels=2", named_csv(wave, 10, ["CLK", "BOL"])),
        ("chip=lm98501 pins=data=0..9,CLK=10,BOL=#12", session.getvalue()),
        ("chip=lm98501 format=pins",
         named_csv([dict(row, SCLK=i % 2, SI=i // 14 % 2, CE=int(i % 40 > 31))
                    for i, row in enumerate(lm98501([[5] * 9] * 2)[::4])],
                   10, ["CLK", "BOL", "SCLK", "SI", "CE"])),
        ("bits=10 pins=CLK=CLK:falling,EN=BOL", named_csv(wave, 10, ["CLK", "BOL"])),
        ("bits=10 pins=CLK=10MHz", simulator_vcd(wave)),
        ("chip=lm98501 pins=CLK=none", named_csv(wave[:9], 10, [])),
        ("chip=lm9810", named_csv(lm9820([[5]])[3::4], 6, ["MCLK", "SampCLK", "NewLine"])),
    ]


def seeds(target):
    makers = {
        "capture-text": text_seeds,
        "capture-binary": binary_seeds,
        "capture-arrays": array_seeds,
        "capture-packed": packed_seeds,
        "capture-logic": logic_seeds,
    }
    if target in makers:
        return [with_options(*seed) for seed in makers[target]()]
    if target == "profile":
        path = WORK / "seed.profile"
        subprocess.run(
            [
                BUILD / "afebench-cli",
                "profile",
                "save",
                "--chip",
                "lm98501",
                "--device",
                "virtual",
                "-o",
                path,
            ],
            check=True,
            capture_output=True,
        )
        return [path.read_bytes(), path.read_text().encode("utf-16")]
    if target == "descriptor":
        text = 'v 4.0\nn 12 8 4\n# a\nb 1,5 2e3\ni a\\1.png\ni "b 2.tif"\nd 1.5\ni 3\ni /4\n'
        return [text.encode(), text.encode("utf-16")]
    if target == "wiring":
        return [
            b"[wiring]\nformat=1\n[wiring ftdi]\nSCLK=ADBUS0\nRESET=none\n[wiring fpga]\nD0=P1\n",
            b"[wiring ftdi]\nSCLK=C:\\data\\\n",
        ]
    return [path.read_bytes() for path in sorted((SOURCE / f"data/{target}s").iterdir())]


def run(target, seconds):
    corpus = WORK / (target if seconds else "short")
    if not seconds:
        shutil.rmtree(corpus, ignore_errors=True)
    corpus.mkdir(exist_ok=True)
    contents = seeds(target)
    assert contents
    for number, content in enumerate(contents):
        (corpus / f"seed-{number}").write_bytes(content)
    length = [f"-max_total_time={seconds}"] if seconds else ["-seed=1", f"-runs={RUNS[target]}"]
    env = dict(
        os.environ,
        AFE_FUZZ=target,
        G_DEBUG="fatal-warnings",
        G_SLICE="always-malloc",
        XDG_DATA_HOME=str(WORK),
    )
    return subprocess.run(
        [WORK / "fuzz", corpus, *length, "-timeout=60", f"-artifact_prefix={WORK}/{target}-"],
        env=env,
        capture_output=True,
        text=True,
        errors="replace",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=0, help="for each parser")
    parser.add_argument("targets", nargs="*", default=list(RUNS), help=", ".join(RUNS))
    args = parser.parse_args()
    build("-O1" if args.seconds else "-O0")
    print(f"1..{len(args.targets)}")
    failed = False
    for number, target in enumerate(args.targets, 1):
        done = run(target, args.seconds)
        failed |= done.returncode != 0
        print(f"{'not ok' if done.returncode else 'ok'} {number} {target}")
        for line in done.stderr.splitlines()[-80 if done.returncode else -2:]:
            print("#", line, flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main())
