sources += files(
  'clamp.c', 'crosstalk.c', 'gain.c', 'lag.c', 'linearity.c', 'noise.c', 'offset.c',
  'photon-transfer.c', 'power.c', 'spectrum.c', 'vos.c',
)
