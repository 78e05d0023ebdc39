sources += files(
  'frame-stack.c', 'high-pass.c', 'light.c', 'photon-transfer.c', 'report.c', 'response.c',
  'saturation.c', 'steps.c',
)
