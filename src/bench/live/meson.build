sources += files(
  'edit.c', 'frame.c', 'monitor-scope.c', 'monitor.c', 'scope-trace.c', 'waterfall.c',
)
