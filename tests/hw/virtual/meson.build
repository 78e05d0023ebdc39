foreach name : ['virtual', 'lab']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: hw_dep),
    suite: ['hw', 'virtual'], kwargs: test_options)
endforeach
