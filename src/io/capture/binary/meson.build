sources += files(
  'array.c', 'format-npy.c', 'format-pgm.c', 'format-png.c', 'format-raw.c', 'format-tiff.c',
  'format-wav.c', 'npy-header.c', 'shape.c',
)
if fits_dep.found()
  sources += files('fits.c', 'fits-header.c', 'fits-table.c', 'format-fits.c')
else
  sources += files('absent-fits.c')
endif
if mat_dep.found()
  sources += files('format-mat.c', 'mat-elements.c')
  # Its header does not name the version of its interface, but libmatio.so.11.0.4 does.
  matio_file = run_command('readlink', '-f',
    dependency('matio').get_variable('libdir') / 'libmatio.so', check: true).stdout().strip()
  configure_file(output: 'matio-soname.h', configuration: {
    'AFE_MATIO_SONAME': '"libmatio.so.@0@"'.format(matio_file.split('.so.')[-1].split('.')[0]),
  })
else
  sources += files('absent-mat.c')
endif
