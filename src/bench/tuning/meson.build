sources += files(
  'aim.c', 'calibrate.c', 'calibration-state.c', 'level-model.c', 'levels.c',
  'loop-handover.c',
  'outcome.c', 'profile-header.c', 'profile.c',
)
