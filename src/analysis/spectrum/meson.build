sources += files(
  'bins.c', 'dynamics.c', 'fft.c', 'figures.c', 'level-faults.c', 'lobes.c', 'quantisation.c',
  'record-checks.c', 'report.c', 'residue.c', 'sine-fit.c', 'spectrum.c', 'tone.c',
)
