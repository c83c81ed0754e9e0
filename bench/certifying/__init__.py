"""From a run's proof to its certificate, and what a lower bound rests on."""
