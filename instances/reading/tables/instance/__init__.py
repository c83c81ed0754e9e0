"""Step 3, roles to an instance: `choice` picks the problem, whose reader fills a `Draft`."""
