sources += files(
  'background-work.c', 'file-dialog.c', 'forms.c', 'grid-row.c', 'grid-view.c',
  'instrument-entry.c', 'key-watch.c', 'picker.c',
  'status-view.c', 'widgets.c',
)
