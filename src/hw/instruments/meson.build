sources += files(
  'generator-family.c', 'generator-manual.c', 'generator-scpi.c', 'generator-virtual.c',
  'generator.c', 'family.c', 'instrument.c', 'meter.c', 'supply.c',
)
subdir('scpi')
