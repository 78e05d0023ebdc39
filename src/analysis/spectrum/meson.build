sources += files(
  'bins.c', 'dynamics.c', 'fft.c', 'quantisation.c', 'residue.c', 'spectrum.c', 'tone.c',
)
