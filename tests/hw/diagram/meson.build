test('diagram', python, args: pytest_args + files('test_diagram.py'), depends: [cli, standin],
  suite: 'hw', kwargs: test_options)
