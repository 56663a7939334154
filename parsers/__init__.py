"""From one file to its notices. Nothing here knows the tariff or imports `pipeline`."""
