sources += files(
  'escape.c', 'export.c', 'extension.c', 'runs-csv.c', 'runs-json.c', 'runs-junit.c', 'runs-stdf.c',
  'stdf-record.c',
)
