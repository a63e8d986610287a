"""The network and the calls of `make demo` and `make run`."""
