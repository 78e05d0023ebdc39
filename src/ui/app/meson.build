sources += files(
  'application.c', 'board-bar.c', 'device-chooser.c', 'notice-bar.c', 'preferences.c',
  'selftest-dialog.c', 'window-actions.c', 'window.c', 'workspace.c',
)
