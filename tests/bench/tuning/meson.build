test('calibrate',
  executable('test-calibrate', 'test-calibrate.c', 'oracle.c', dependencies: bench_dep),
  suite: ['bench', 'tuning', 'long'], kwargs: test_options)
test('profile', executable('test-profile', 'test-profile.c', dependencies: bench_dep),
  suite: ['bench', 'tuning'], kwargs: test_options)
test('tuning-commands', python, args: pytest_args + files('test_tuning_commands.py'),
  depends: cli, suite: ['bench', 'tuning'], kwargs: test_options)
