sources += files(
  'notes.c', 'wires.c',
)
