sources += files(
  'shift-view.c', 'shift.c', 'station-page.c', 'verdict-board.c',
)
