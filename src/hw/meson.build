sources += files(
  'batch.c', 'device-name.c', 'device-sensor.c', 'device-supply.c', 'device.c', 'pin-trace.c',
  'register-access.c', 'register-frames.c',
  'sensor-trace.c', 'sensor-wiring.c', 'shadow.c', 'wiring.c',
)
subdir('diagram')
subdir('fpga')
subdir('ftdi')
subdir('instruments')
subdir('listen')
subdir('selftest')
subdir('sigrok')
subdir('virtual')
