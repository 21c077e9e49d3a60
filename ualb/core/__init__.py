"""Instance, balance, result and the method protocol: what every other layer builds on."""
