sources += files(
  'board.c', 'cli.c', 'main.c', 'part.c', 'print-run.c', 'prompt.c', 'table.c',
)
subdir('commands')
