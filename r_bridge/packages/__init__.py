"""One module for each mirrored R package; see `r_bridge.declarations`."""
