import curveswarm


def test_devices_are_listed(backend):
    assert backend == "simd" or any(device.name for device in curveswarm.devices())
