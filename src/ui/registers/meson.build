sources += files(
  'calibrate-dialog.c', 'channel-card.c', 'field-row.c', 'marks.c', 'number-editor.c', 'raw-row.c',
  'register-panel.c',
)
