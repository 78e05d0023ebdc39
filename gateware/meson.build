# The bitstreams are built by build-bitstream, so that the application needs none of its tools.
shared_sources = files('commands.v', 'crc32.v', 'recorder.v', 'spi_port.v')
bridge_sources = files('bridge.v', 'player.v') + shared_sources
listener_sources = files('clock_meter.v', 'edge_finder.v', 'listener.v')

gateware_dir = get_option('datadir') / 'afebench' / 'gateware'
install_data(bridge_sources, listener_sources, 'icebreaker.v', 'icebreaker_listener.v',
  'icebreaker.pcf', install_dir: gateware_dir)
install_data('build-bitstream', install_dir: gateware_dir, install_mode: 'rwxr-xr-x')
