sources += files(
  'aim.c', 'calibrate.c', 'calibration-state.c', 'level-model.c', 'levels.c',
  'exposure.c', 'loop-handover.c', 'sampling.c',
  'outcome.c', 'profile-header.c', 'profile.c',
)
