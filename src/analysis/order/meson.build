sources += files(
  'frequency.c', 'hysteresis.c', 'order.c', 'passes.c', 'report.c', 'reversals.c', 'robust-fit.c',
  'span.c', 'sparkle.c', 'tally.c', 'tracker.c', 'wave.c',
)
