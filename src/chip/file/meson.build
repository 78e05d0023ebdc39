sources += files(
  'chip-file.c', 'pins.c', 'reader.c', 'registers.c', 'sampler.c', 'sensor-file.c',
  'signal-path.c', 'testing.c', 'timing.c',
)
