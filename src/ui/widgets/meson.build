sources += files(
  'background-work.c', 'file-dialog.c', 'forms.c', 'grid-view.c', 'key-watch.c', 'picker.c',
  'status-view.c', 'widgets.c',
)
