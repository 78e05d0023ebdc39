test('bridge-clock', executable('test-clock', 'test-clock.c', dependencies: hw_dep),
  suite: ['hw', 'fpga'], kwargs: test_options)
test('sensor-jobs', executable('test-sensor-jobs', 'test-sensor-jobs.c', dependencies: hw_dep),
  suite: ['hw', 'fpga'], kwargs: test_options)

verilator = find_program('verilator', version: '>= 5.0', required: false)
if verilator.found() and add_languages('cpp', native: false, required: false)
  verilated = custom_target('verilated', input: [files('fpga.v'), bridge_sources],
    output: ['model.cpp', 'runtime.cpp', 'Vfpga.h'],
    command: [find_program('verilate'), '@OUTDIR@', '@INPUT@'])

  # Verilator's code is not ours to check, and the simulation's speed hangs on it.
  verilator_root = run_command(verilator, '--getenv', 'VERILATOR_ROOT',
    check: true).stdout().strip()
  verilated_options = {
    'cpp_args': ['-O3', '-g0', '-w', '-fno-sanitize=all', '-fno-semantic-interposition',
      '-ftls-model=initial-exec', '-isystem', verilator_root / 'include'],
    'dependencies': [gio_dep, dependency('threads')],
  }
  # The library is a shared one so that test_bitstream.py can put the netlist in its place.
  simulator = shared_library('simulator', verilated, 'simulator.cpp', kwargs: verilated_options)

  test_gateware = executable('test-gateware', 'test-gateware.c', link_with: simulator,
    dependencies: hw_dep)
  test('gateware', test_gateware, suite: ['hw', 'fpga'], kwargs: test_options)

  icebreaker = shared_library('usb-1.0', 'faults.c', 'icebreaker.c', 'wires.c', soversion: '0',
    link_with: simulator, link_args: '-Wl,-Bsymbolic', dependencies: standin_dep)
endif

test('bitstream', python, args: pytest_args + files('test_bitstream.py'),
  depends: get_variable('test_gateware', []), suite: ['hw', 'fpga', 'plain-only'], kwargs: test_options)

cosimulation = [cli, loopback_generator, standin, get_variable('icebreaker', [])]
test('bridge', python, args: pytest_args + files('test_bridge.py'), depends: cosimulation,
  suite: ['hw', 'fpga'], kwargs: test_options)
# These are long, and the test above takes the back end through the sanitizers.
foreach name : ['bridge_suite', 'bridge_current', 'bridge_measurements', 'bridge_sensors']
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)), depends: cosimulation,
    suite: ['hw', 'fpga', 'plain-only'], kwargs: test_options)
endforeach
