sources += files(
  'document.c', 'html.c', 'pages-table.c', 'pages.c', 'pdf.c', 'report.c',
  'lot-report.c', 'writing.c',
)
