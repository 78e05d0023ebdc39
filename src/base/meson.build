sources += files(
  'command.c', 'error.c', 'i18n.c', 'keys-strings.c', 'keys-syntax.c', 'keys-values.c', 'keys.c',
  'library.c', 'memory.c', 'number.c', 'output.c', 'paths.c', 'text.c',
)
