test('virtual', executable('test-virtual', 'test-virtual.c', dependencies: hw_dep),
  suite: ['hw', 'virtual'], kwargs: test_options)
