sources += files(
  'attempts.c', 'filter.c', 'merge.c', 'open.c', 'packing.c', 'read.c', 'schema.c', 'sql.c',
  'parts.c', 'standing.c', 'summary.c', 'write.c',
)
