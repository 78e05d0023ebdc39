sources += files(
  'analyze.c', 'calibrate.c', 'capture.c', 'chip-json.c', 'chips.c', 'devices.c', 'measurements.c',
  'instruments.c', 'plans.c', 'sensors.c', 'runs-care.c', 'runs-push.c', 'tune.c',
  'profile.c', 'reg.c', 'run.c', 'runs-parts.c', 'runs-waive.c',
  'runs-view.c', 'runs-write.c', 'runs.c', 'selftest.c', 'sweep.c', 'wiring.c',
  'runs-gauge.c',
)
