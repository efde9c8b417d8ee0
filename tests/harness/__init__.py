"""What the integration tests, the VM tests and the benchmark share."""
