sources += files(
  'describe-standing.c', 'describe.c', 'diagram.c',
  'format.c', 'gauge.c', 'grid.c', 'image.c', 'json.c', 'lot.c',
  'lot-json.c', 'lot-plots.c', 'lot-tables.c', 'measurement-table.c',
  'margin-bar.c', 'measurements.c', 'overview.c', 'run-tables.c',
  'part-standing.c', 'plot.c', 'run.c',
  'tables.c', 'terminal.c', 'verdict.c', 'write-log.c',
)
