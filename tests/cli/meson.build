foreach name : [
  'commands', 'datasheet_conditions', 'measurements', 'new_chip', 'run_command', 'scripting',
  'brief', 'chip_check', 'current_chips', 'sensors', 'standing', 'line',
]
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)), depends: cli,
    suite: 'cli', kwargs: test_options)
endforeach
test('memory_cap', python, args: pytest_args + files('test_memory_cap.py'), depends: cli,
  suite: ['cli', 'plain-only'], kwargs: test_options)
