sources += files(
  'board-options.c', 'records.c',
)
subdir('checker')
subdir('files')
subdir('live')
subdir('plan')
subdir('procedures')
subdir('run')
subdir('tuning')
subdir('worker')
