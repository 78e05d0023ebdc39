# shellcheck shell=bash disable=SC2034
# Shared by the scripts here: Debian's packages for each job, and the build.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

BUILD_PACKAGES=(
    gcc libc6-dev meson ninja-build pkg-config gettext libglib2.0-dev libjson-glib-dev
    libfftw3-dev libftdi1-dev libsqlite3-dev libpango1.0-dev libarchive-dev libpng-dev libtiff-dev
    libsigrok-dev libxlsxwriter-dev zlib1g-dev libuchardet-dev libcfitsio-dev libmatio-dev
    libpq-dev libgtk-4-dev libadwaita-1-dev gnuplot-nox adwaita-icon-theme librsvg2-common fonts-dejavu-core
)
TEST_PACKAGES=(
    g++ make git python3 python3-pytest python3-numpy python3-scipy python3-ftdi python3-usb libusb-1.0-0-dev
    python3-astropy python3-h5py python3-openpyxl
    sigrok-cli imagemagick poppler-utils sqlite3 locales fonts-noto-cjk
    xvfb xauth xdotool dbus at-spi2-core python3-gi python3-pyatspi
    clang libclang-rt-14-dev yosys nextpnr-ice40 fpga-icestorm verilator
    umockdev gir1.2-umockdev-1.0
    appstream desktop-file-utils man-db time postgresql python3-psycopg2
)
LINT_PACKAGES=(clang-format clang-tidy shellcheck flake8)

is_installed() {
    # The X11 and Qt builds of gnuplot do as well, and gnuplot-nox would remove them.
    [[ $1 == gnuplot-nox ]] && command -v gnuplot >/dev/null && return
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

install_missing() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here. If the build fails, install your system's equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. Install those packages as root, then run this again." >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get -q update >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -q -y --no-install-recommends install "${missing[@]}" >&2
}

# configure FOLDER [MESON-OPTION]...
configure() {
    local log
    if [[ -f $1/build.ninja ]]; then
        log=$(meson configure "$@" 2>&1)
    else
        log=$(meson setup "$@" 2>&1)
    fi || {
        echo "$log" >&2
        exit 1
    }
}
