sources += files(
  'frame-stack.c', 'gain.c', 'high-pass.c', 'light.c', 'photon-transfer.c', 'report.c',
  'response.c', 'saturation.c', 'series.c', 'steps.c',
)
