"""Finds, hashes and packs code: our own only when it is needed, and the user's from their files."""
