sources += files(
  'measurements.c',
)
subdir('core')
subdir('linearity')
subdir('noise')
subdir('order')
subdir('sensor')
subdir('spectrum')
