sources += files(
  'diagram-picture.c', 'gnuplot.c', 'plot-file.c', 'script.c',
)
