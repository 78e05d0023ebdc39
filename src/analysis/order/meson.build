sources += files(
  'frequency.c', 'hysteresis.c', 'lag.c', 'order.c', 'passes.c', 'report.c', 'reversals.c',
  'robust-fit.c', 'span.c', 'sparkle.c', 'steps.c', 'tally.c', 'tally-avx2.c',
  'tracker.c', 'wave.c',
)
