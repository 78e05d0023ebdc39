subdir('standin')

loopback_generator = executable('generator', 'generator.c', '../instruments/instrument.c',
  dependencies: [gio_dep, m_dep])

test('device', executable('test-device', 'test-device.c', dependencies: hw_dep), depends: standin,
  env: test_vars + {'LD_LIBRARY_PATH': meson.current_build_dir() / 'standin'},
  protocol: 'tap', suite: ['hw', 'ftdi'])

foreach name : ['backends', 'adapter', 'standin', 'current_registers']
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)),
    depends: [cli, standin], suite: ['hw', 'ftdi'] + (name == 'backends' ? ['long'] : []),
    kwargs: test_options)
endforeach

test('characterization', python, args: pytest_args + files('test_characterization.py'),
  depends: [cli, standin, loopback_generator], suite: ['hw', 'ftdi'], kwargs: test_options)

# Python cannot load a library that was built with sanitizers.
test('witnesses', python, args: pytest_args + files('test_witnesses.py'), depends: [cli, standin],
  suite: ['hw', 'ftdi', 'plain-only'], kwargs: test_options)
