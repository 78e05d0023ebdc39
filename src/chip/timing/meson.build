sources += files(
  'black-pulses.c', 'bus-decoder.c', 'clamp.c', 'pair-pins.c', 'probe-map.c', 'serial-decoder.c', 'program-frame.c',
  'program-line.c', 'program.c', 'sensor-line.c',
)
