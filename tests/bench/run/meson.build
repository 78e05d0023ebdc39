foreach name : ['judge', 'verdicts', 'stimulus', 'station', 'sweep']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: bench_fixture_dep),
    suite: ['bench', 'run'] + (name in ['verdicts', 'station'] ? ['long'] : []), kwargs: test_options)
endforeach
