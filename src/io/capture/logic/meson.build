sources += files(
  'format-pins.c', 'format-sigrok.c', 'format-vcd.c', 'framer.c', 'logic.c', 'plain-bus.c',
  'probes.c', 'sections.c', 'timing.c',
)
