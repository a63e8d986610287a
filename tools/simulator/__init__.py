"""Places random calls through real Kamailios over bad links, and checks invariants. docs/testing.md has the manual."""
