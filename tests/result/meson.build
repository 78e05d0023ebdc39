sample_dep = declare_dependency(
  link_with: static_library('sample', 'sample.c', dependencies: result_dep),
  include_directories: '.',
  dependencies: result_dep,
)

foreach name : ['format', 'run', 'results', 'lot']
  test(name,
    executable('test-result-' + name, 'test-@0@.c'.format(name), dependencies: sample_dep),
    suite: 'result', kwargs: test_options)
endforeach
