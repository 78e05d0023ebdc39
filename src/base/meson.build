sources += files(
  'command.c', 'error.c', 'i18n.c', 'keys-syntax.c', 'library.c', 'keys-values.c', 'keys.c', 'number.c', 'output.c', 'paths.c', 'text.c',
  'memory.c',
)
