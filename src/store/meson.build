sources += files(
  'attempts.c', 'filter.c', 'merge.c', 'open.c', 'packing.c', 'read.c', 'schema.c', 'sql.c',
  'line.c', 'waivers.c', 'parts.c', 'standing.c', 'summary.c', 'write.c',
  'backup.c', 'check.c', 'checksum.c', 'copy.c', 'damage.c', 'pages.c', 'prune.c',
  'gauge-design.c', 'gauge.c', 'summary-parts.c', 'lookalikes.c', 'part-warnings.c',
)
subdir('postgres')
