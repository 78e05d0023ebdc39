sources += files(
  'bridge.c', 'clock.c', 'fpga.c', 'frame.c', 'job.c', 'link.c', 'listener.c', 'pmod.c',
)
