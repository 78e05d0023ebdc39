foreach name : ['datasheets', 'chip-file', 'pattern', 'program']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: chip_dep),
    suite: 'chip', kwargs: test_options)
endforeach
