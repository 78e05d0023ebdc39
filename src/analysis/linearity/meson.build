sources += files(
  'cycles.c', 'density.c', 'faults.c', 'figures.c', 'pause.c', 'repeat.c', 'roughness.c',
  'report.c', 'scatter.c', 'stimulus.c', 'transfer.c', 'waveform.c',
)
