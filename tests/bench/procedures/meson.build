foreach name : ['accuracy', 'corners', 'noise', 'order', 'photon-transfer', 'two-offsets']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: bench_fixture_dep),
    suite: ['bench', 'procedures'] + (name in ['accuracy'] ? ['long'] : []), kwargs: test_options)
endforeach
