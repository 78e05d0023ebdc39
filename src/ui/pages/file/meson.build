sources += files(
  'file-options.c', 'file-page.c', 'file-work.c', 'preview-view.c',
)
