sources += files(
  'application.c', 'board-bar.c', 'device-chooser.c', 'notice-bar.c', 'preferences.c',
  'sampling-dialog.c', 'selftest-dialog.c', 'sensor-bar.c',
  'window-actions.c', 'window.c', 'workspace.c',
)
