project('afebench', 'c',
  version: '0.2.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'cpp_std=c++17', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
i18n = import('i18n')
app_id = 'org.afebench.Afebench'

add_project_arguments('-D_GNU_SOURCE', '-DG_LOG_DOMAIN="afebench"', language: 'c')
strict_args = cc.get_supported_arguments(
  '-Wconversion', '-Wno-sign-conversion', '-Wshadow', '-Wformat=2', '-Wstrict-prototypes',
  '-Wmissing-prototypes', '-Wwrite-strings', '-Wvla', '-Wundef',
)
if get_option('strict')
  strict_args += '-Werror'
endif

m_dep = cc.find_library('m')
gio_dep = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
json_dep = dependency('json-glib-1.0', include_type: 'system')
fftw_dep = dependency('fftw3f')
ftdi_dep = dependency('libftdi1', include_type: 'system')
# Only its headers: hw/sigrok/library.c loads it when it is asked for.
sigrok_dep = dependency('libsigrok', version: '>= 0.5.2', required: get_option('sigrok'),
  include_type: 'system').partial_dependency(compile_args: true, includes: true)
sqlite_dep = dependency('sqlite3')
# Only its headers, likewise.
pq_dep = dependency('libpq', required: get_option('postgres'),
  include_type: 'system').partial_dependency(compile_args: true, includes: true)
pango_dep = dependency('pangocairo', include_type: 'system')
archive_dep = dependency('libarchive')
png_dep = dependency('libpng', include_type: 'system')
tiff_dep = dependency('libtiff-4', include_type: 'system')
uchardet_dep = dependency('uchardet', include_type: 'system')
zlib_dep = dependency('zlib')
# Only their headers: io/capture/binary/library.c loads them when a file needs them.
fits_dep = dependency('cfitsio', required: get_option('fits'),
  include_type: 'system').partial_dependency(compile_args: true, includes: true)
mat_dep = dependency('matio', version: '>= 1.5.20', required: get_option('matlab'),
  include_type: 'system').partial_dependency(compile_args: true, includes: true)
xlsx_dep = dependency('xlsxwriter', include_type: 'system')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', required: get_option('gui'),
  include_type: 'system')

configure_file(output: 'config.h', configuration: {
  'AFE_VERSION': '"@0@"'.format(meson.project_version()),
  'AFE_APP_ID': '"@0@"'.format(app_id),
  'AFE_DATADIR': '"@0@"'.format(get_option('prefix') / get_option('datadir')),
  'GETTEXT_PACKAGE': '"afebench"',
})
includes = include_directories('.', 'src')

# Programs in the build folder find the checkout's chips and plans through this file.
configure_file(output: 'afebench-uninstalled', capture: true,
  command: ['printf', '%s', meson.project_source_root() / 'data'])

subdir('src')

cli = executable('afebench-cli', cli_sources, c_args: strict_args, c_pch: 'pch/core.h',
  dependencies: bench_dep, install: true)
programs = [cli]
if adwaita_dep.found()
  subdir('src/ui')
  gui = executable('afebench', gui_sources, c_args: strict_args, dependencies: ui_dep,
    install: true)
  programs += gui
endif

subdir('po')
subdir('data')
alias_target('programs', programs + translations)
subdir('gateware')
if get_option('tests')
  subdir('tests')
  subdir('benchmarks')
endif
