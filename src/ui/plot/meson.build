sources += files(
  'axis.c', 'input.c', 'plot-view.c', 'read-out.c', 'save.c', 'scene.c', 'series.c',
)
