sources += files(
  'edit.c', 'frame.c', 'monitor-noise.c', 'monitor-scope.c', 'monitor.c', 'recent-lines.c',
  'scope-trace.c', 'waterfall.c',
)
