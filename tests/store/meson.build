foreach name : ['log', 'faults']
  test(name,
    executable('test-store-' + name, 'test-@0@.c'.format(name), 'scratch.c',
      dependencies: [store_dep, sample_dep]),
    suite: 'store', kwargs: test_options)
endforeach

log_writer = executable('log-writer', 'log-writer.c', dependencies: [store_dep, sample_dep])
test('crashes', python, args: pytest_args + files('test_log_crashes.py'), depends: log_writer,
  suite: ['store', 'long'], kwargs: test_options)
test('log-care', python, args: pytest_args + files('test_log_care.py'), depends: [cli, log_writer],
  suite: 'store', kwargs: test_options)
subdir('postgres')
