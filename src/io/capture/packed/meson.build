sources += files(
  'format-gzip.c', 'format-xlsx.c', 'format-zip.c', 'inflate.c', 'sheet.c', 'unpacked.c', 'xml.c',
  'zip.c',
)
