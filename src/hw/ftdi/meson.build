sources += files(
  'module.c', 'mpsse.c', 'usb.c',
)
