sources += files(
  'conditions.c', 'input-bend.c', 'input-level.c', 'powering.c',
  'bursts.c', 'dead-channel.c', 'gain-points.c', 'input-range.c', 'judge.c', 'lifecycle.c', 'listening.c',
  'probe-capture.c', 'probe-level.c', 'probe.c', 'procedure.c', 'rig-control.c', 'run-test.c', 'runner.c', 'stuck-bits.c', 'sweep.c',
  'line.c', 'reference.c', 'sensor-probe.c', 'wave-search.c',
)
