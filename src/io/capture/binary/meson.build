sources += files(
  'array.c', 'format-npy.c', 'format-pgm.c', 'format-png.c', 'format-raw.c', 'format-tiff.c',
  'format-wav.c', 'npy-header.c',
)
