# A library that is linked with standin_dep, and supplies a target, is a libusb-1.0.so.0.
usb_headers = dependency('libusb-1.0', include_type: 'system').partial_dependency(
  compile_args: true, includes: true)
standin_needs = [dependency('glib-2.0', include_type: 'system'), m_dep]
standin_dep = declare_dependency(
  link_whole: static_library('standin',
    'ad9826.c', 'ad9945.c', 'wm8196.c',
    'analog.c', 'bench.c', 'board.c', 'devices.c', 'engine.c', 'lm9810.c', 'lm98501.c', 'lm98513.c',
    'port.c', 'sensor-models.c', 'sensor.c',
    'transfers.c', 'unused.c', 'xrd98l23.c',
    c_args: '-fno-semantic-interposition', dependencies: [usb_headers, standin_needs], pic: true),
  include_directories: '.', dependencies: standin_needs)

standin = shared_library('usb-1.0', 'wires.c', soversion: '0', dependencies: standin_dep,
  link_args: '-Wl,-Bsymbolic')
