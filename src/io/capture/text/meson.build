sources += files(
  'bad-cell.c', 'block.c', 'cells.c', 'code-page.c', 'columns.c', 'dialect.c', 'doubts.c',
  'format-histogram.c', 'format-text.c', 'gaps.c', 'head-reader.c', 'layout.c', 'length.c',
  'lines.c', 'log-columns.c', 'log-line.c', 'log-scan.c', 'log.c', 'names.c', 'radix.c', 'rows.c',
  'scan.c', 'table.c', 'titles.c',
)
