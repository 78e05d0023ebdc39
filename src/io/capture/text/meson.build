sources += files(
  'block.c', 'cells.c', 'code-page.c', 'columns.c', 'dialect.c', 'doubts.c', 'format-histogram.c',
  'format-text.c', 'gaps.c', 'head-reader.c', 'layout.c', 'length.c', 'lines.c', 'log-line.c',
  'log-columns.c', 'log-scan.c', 'log.c', 'names.c', 'radix.c', 'rows.c', 'scan.c', 'table.c', 'titles.c',
)
