"""Builds the world's emergency numbers from Debian's packages."""
