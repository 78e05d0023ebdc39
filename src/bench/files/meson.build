sources += files(
  'analyze.c', 'chip-limits.c', 'dark.c', 'input.c', 'meter.c', 'options.c', 'plot.c', 'preview.c',
  'split.c',
)
