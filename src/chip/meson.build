sources += files(
  'assignment.c', 'capture.c', 'chip.c', 'field-text.c', 'field.c',
)
subdir('file')
subdir('timing')
