# One static library a layer, each naming only the layers below it.
layers = [
  ['base', [], [gio_dep, m_dep]],
  ['result', ['base'], [json_dep]],
  ['chip', ['result'], []],
  ['analysis', ['result'], [fftw_dep]],
  ['hw', ['chip', 'analysis'], [ftdi_dep, sigrok_dep]],
  ['store', ['chip', 'analysis'], [sqlite_dep, pq_dep]],
  ['io', ['chip', 'analysis'], [pango_dep, xlsx_dep, archive_dep, png_dep, tiff_dep, zlib_dep, fits_dep,
    mat_dep, uchardet_dep]],
  ['bench', ['hw', 'store', 'io'], []],
]

lone_layers = []
foreach layer : layers
  needs = layer[2]
  foreach below : layer[1]
    needs += get_variable(below + '_dep')
  endforeach
  sources = []
  subdir(layer[0])
  library = static_library('afe-' + layer[0], sources, c_pch: '../pch/core.h',
    c_args: strict_args, include_directories: includes, dependencies: needs)
  set_variable(layer[0] + '_dep',
    declare_dependency(link_with: library, include_directories: includes, dependencies: needs))
  # A program links every layer, and so would not notice a call that points the wrong way.
  lone_layers += executable('lone-' + layer[0], '../tests/project/empty.c',
    link_whole: library, dependencies: needs, build_by_default: false)
endforeach

sources = []
subdir('cli')
cli_sources = sources
