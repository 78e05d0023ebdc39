sources += files(
  'log-query.c', 'lot-view.c', 'run-plot.c', 'run-view.c', 'saving.c', 'sheets.c', 'yield-view.c',
  'gauge-sheets.c',
)
