sources += files(
  'figure-table.c', 'live-page.c', 'live-settings.c', 'live.c', 'scope-tools.c',
)
