sources += files(
  'chip-file.c', 'pins.c', 'ranges.c', 'reader.c', 'registers.c', 'sampler.c', 'scales.c',
  'sensor-file.c', 'signal-path.c', 'testing.c', 'timing.c',
)
