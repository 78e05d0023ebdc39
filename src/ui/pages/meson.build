sources += files(
  'generator-picker.c', 'labels-form.c', 'part-job.c', 'plan-picker.c',
)
subdir('characterize')
subdir('file')
subdir('history')
subdir('station')
