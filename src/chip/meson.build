sources += files(
  'assignment.c', 'black-loop.c', 'capture.c', 'chip.c', 'field-text.c', 'field.c', 'modes.c',
  'pairing.c', 'pattern.c', 'readout.c', 'serial.c',
)
subdir('file')
subdir('timing')
