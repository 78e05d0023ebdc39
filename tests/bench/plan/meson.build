foreach name : ['plan']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: bench_fixture_dep),
    suite: ['bench', 'plan'], kwargs: test_options)
endforeach
