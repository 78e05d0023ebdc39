sources += files(
  'filter-bar.c', 'history-page.c', 'opened-run.c', 'waiver-dialog.c',
)
