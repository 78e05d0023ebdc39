sources += files(
  'cells.c', 'columns.c', 'dialect.c', 'format-histogram.c', 'format-text.c', 'gaps.c', 'head.c',
  'layout.c', 'lines.c', 'scan.c', 'table.c',
)
