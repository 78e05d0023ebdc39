sources += files(
  'asking.c', 'file-options.c', 'file-page.c', 'file-work.c', 'preview-view.c', 'question-view.c',
)
