sources += files(
  'aim.c', 'black-loop.c', 'calibrate.c', 'calibration-state.c', 'level-model.c', 'levels.c',
  'outcome.c', 'profile-header.c', 'profile.c',
)
