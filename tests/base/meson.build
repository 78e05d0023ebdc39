test('base', executable('test-base', 'test-base.c', dependencies: base_dep),
  suite: 'base', kwargs: test_options)
test('memory', executable('test-memory', 'test-memory.c', dependencies: base_dep),
  suite: 'base', kwargs: test_options)
