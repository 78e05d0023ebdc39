sources += files(
  'analyze.c', 'chip-limits.c', 'dark.c', 'image-series.c', 'input.c', 'meter.c', 'options.c',
  'plot.c', 'preview.c', 'split.c',
)
