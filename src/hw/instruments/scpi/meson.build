sources += files(
  'link.c',
)
