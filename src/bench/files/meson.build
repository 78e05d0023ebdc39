sources += files(
  'analyze.c', 'chip-limits.c', 'dark.c', 'guess.c', 'image-series.c', 'input.c', 'meter.c',
  'options.c', 'plot.c', 'preview.c', 'split.c', 'suggest.c', 'wording.c',
)
