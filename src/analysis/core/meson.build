sources += files(
  'estimate.c', 'figure-group.c', 'fit.c', 'histogram.c', 'kernels-avx2.c', 'kernels.c',
  'anova.c', 'stats.c',
)
