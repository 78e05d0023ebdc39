sources += files(
  'check.c', 'plan.c',
)
