listening = [cli, standin, loopback_generator]
if is_variable('simulator')
  verilated_listener = custom_target('verilated-listener',
    input: [files('listener-top.v'), listener_sources, shared_sources],
    output: ['model.cpp', 'runtime.cpp', 'Vfpga.h'], command: [find_program('../fpga/verilate'), '@OUTDIR@', '@INPUT@'])
  listener_simulator = shared_library('listener-simulator', verilated_listener,
    '../fpga/simulator.cpp', kwargs: verilated_options)
  listening += shared_library('usb-1.0', '../fpga/faults.c', '../fpga/icebreaker.c',
    'running-board.c', soversion: '0', include_directories: '../fpga', link_with: listener_simulator,
    link_args: '-Wl,-Bsymbolic', dependencies: standin_dep)
endif

if sigrok_dep.found()
  test('analyser', executable('test-analyser', 'test-analyser.c', dependencies: [hw_dep, sigrok_dep]),
    suite: ['hw', 'listen'], kwargs: test_options)
endif

foreach name : ['listener', 'sigrok']
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)), depends: listening,
    suite: ['hw', 'listen'], kwargs: test_options)
endforeach
