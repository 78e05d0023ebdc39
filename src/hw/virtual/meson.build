sources += files(
  'adc.c', 'controls.c', 'convert.c', 'input-signal.c', 'part.c', 'random.c', 'truth.c',
  'virtual.c',
)
