sources += files(
  'data-bus.c', 'selftest.c',
)
