sources += files(
  'estimate.c', 'fit.c', 'histogram.c', 'kernels-avx2.c', 'kernels.c', 'stats.c',
)
