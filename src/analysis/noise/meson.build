sources += files(
  'noise.c', 'subcode.c',
)
