sources += files(
  'characterize-page.c', 'sweep-form.c',
)
