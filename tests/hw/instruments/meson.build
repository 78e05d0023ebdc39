instrument_sources = files('instrument.c')

test('generator',
  executable('test-generator', 'test-generator.c', dependencies: hw_dep),
  suite: ['hw', 'instruments'], kwargs: test_options)
test('scpi',
  executable('test-scpi', 'test-scpi.c', 'rig.c', instrument_sources, dependencies: bench_dep),
  suite: ['hw', 'instruments'], kwargs: test_options)
test('whole-run',
  executable('test-whole-run', 'test-whole-run.c', 'rig.c', instrument_sources,
    dependencies: bench_dep),
  suite: ['hw', 'instruments', 'long'], kwargs: test_options)
