sources += files(
  'analyze.c', 'input.c', 'meter.c', 'options.c', 'plot.c', 'preview.c', 'split.c',
)
