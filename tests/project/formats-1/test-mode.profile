[profile]
format = 1
chip = xrd98l23
simulated = true

[settings]
# Red gain: 2.286 V/V
red_gain = 9
# Red offset: -13.16 mV
red_offset = 57
# Green gain: 1.000 V/V
green_gain = 0
# Green offset: 0.00 mV
green_offset = 64
# Blue gain: 1.000 V/V
blue_gain = 0
# Blue offset: 0.00 mV
blue_offset = 64
# Channel mode
channel_mode = single
# Signal polarity
polarity = positive
# Coupling
coupling = dc
# DC reference
dc_reference = internal
# Top reference
top_reference = internal
# Power down
power_down = off
# Offset range
offset_range = normal
# CIS reference output
cis_reference = off
# Outputs off
output_disable = off
# Test 1
test1 = off
# Test 2
test2 = on
# Test 3
test3 = off
# Test 4
test4 = off
