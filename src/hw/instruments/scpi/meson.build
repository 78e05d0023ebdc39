sources += files(
  'link.c', 'resource.c', 'transport-serial.c', 'transport-socket.c', 'transport-usbtmc.c',
  'transport-vxi11.c', 'transport.c',
)
