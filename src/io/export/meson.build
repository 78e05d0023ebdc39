sources += files(
  'escape.c', 'export.c', 'extension.c', 'parts.c', 'runs-json.c', 'runs-junit.c', 'runs-stdf.c',
  'runs-table.c', 'spreadsheet.c', 'stdf-record.c',
)
