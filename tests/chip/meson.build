foreach name : ['datasheets', 'chip-file', 'program']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: chip_dep),
    suite: 'chip', kwargs: test_options)
endforeach
