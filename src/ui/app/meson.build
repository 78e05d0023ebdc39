sources += files(
  'application.c', 'board-bar.c', 'device-chooser.c', 'diagram-view.c',
  'notice-bar.c', 'preferences.c',
  'sampling-dialog.c', 'selftest-view.c', 'sensor-bar.c',
  'window-actions.c', 'window.c', 'wiring-dialog.c', 'workspace-edit.c', 'workspace.c',
)
