test('diagram', python, args: pytest_args + files('test_diagram.py'), depends: cosimulation,
  suite: 'hw', kwargs: test_options)
