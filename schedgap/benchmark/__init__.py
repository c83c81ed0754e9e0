"""What `pytest --benchmark` does. The plug-in imports it only then."""
