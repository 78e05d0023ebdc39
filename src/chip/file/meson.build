sources += files(
  'chip-file.c', 'pins.c', 'reader.c', 'registers.c', 'signal-path.c', 'testing.c', 'timing.c',
)
