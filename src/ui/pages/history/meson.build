sources += files(
  'filter-bar.c', 'history-page.c', 'waiver-dialog.c',
)
