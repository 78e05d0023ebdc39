sources += files(
  'assignment.c', 'black-loop.c', 'capture.c', 'chip.c', 'field-text.c', 'field.c', 'pattern.c',
  'pairing.c', 'readout.c',
)
subdir('file')
subdir('timing')
