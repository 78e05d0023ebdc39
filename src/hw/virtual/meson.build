sources += files(
  'adc.c', 'controls.c', 'convert.c', 'flaws.c', 'input-signal.c', 'keys.c', 'lab.c', 'load.c', 'part.c',
  'pixel-array.c', 'random.c', 'sensor.c', 'truth.c', 'virtual.c',
)
