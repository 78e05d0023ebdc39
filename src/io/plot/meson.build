sources += files(
  'gnuplot.c', 'plot-file.c', 'script.c',
)
