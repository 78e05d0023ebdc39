sources += files(
  'analog.c', 'blocks.c', 'bursts.c', 'ceiling.c', 'excerpt.c', 'figures.c', 'levels.c', 'noise.c',
  'pattern.c', 'problems.c', 'repeats.c', 'report.c', 'shifts.c', 'sources.c', 'steady.c',
  'subcode.c', 'swaps.c', 'tone-fit.c', 'welch.c', 'wild-start.c', 'wording.c',
)
