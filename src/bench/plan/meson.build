sources += files(
  'check.c', 'limits.c', 'plan.c',
)
