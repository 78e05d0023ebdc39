foreach name : ['edit', 'monitor']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: bench_dep),
    suite: ['bench', 'live'], kwargs: test_options)
endforeach
