sources += files(
  'bus-decoder.c', 'program-frame.c', 'program-line.c', 'program.c',
)
