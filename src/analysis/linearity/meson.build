sources += files(
  'bend.c', 'code-range.c', 'crossings.c', 'cycles.c', 'density.c', 'extremes.c', 'faults.c',
  'figures.c', 'jump.c', 'linearity.c', 'pause.c', 'rails.c', 'repeat.c', 'report.c', 'ripple.c', 'roughness.c',
  'scatter.c', 'shifted.c', 'splices.c', 'stimulus.c', 'stretches.c', 'sub-records.c',
  'transfer.c', 'waveform.c', 'whole-cycles.c',
)
