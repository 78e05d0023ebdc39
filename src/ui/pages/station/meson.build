sources += files(
  'push-view.c', 'shift-view.c', 'shift-consent.c', 'shift.c', 'station-page.c', 'verdict-board.c',
)
