sources += files(
  'chip-check.c', 'limits.c', 'modes-walk.c', 'pin-program.c',
)
