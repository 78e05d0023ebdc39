sources += files(
  'bus-decoder.c', 'clamp.c', 'program-frame.c', 'program-line.c', 'program.c',
  'probe-map.c',
)
