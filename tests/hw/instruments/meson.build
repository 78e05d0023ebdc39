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

apply_signals = executable('apply-signals', 'apply-signals.c', dependencies: hw_dep)
foreach name : ['generators', 'meters', 'supplies']
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)),
    depends: [apply_signals, cosimulation], suite: ['hw', 'instruments'], kwargs: test_options)
endforeach
